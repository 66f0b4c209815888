// The vitals as they are now: the offline analysis, repeated on the newest light.
#pragma once

#include "vitals/live/alarms.h"

enum { SLIDING_WAVE_LENGTH = 8 * LIGHT_RATE_HZ };

typedef struct {
    Finger finger;
    Second second;       // the newest value of each measure, but no time
    double fall;         // of a dip under way, as alarms_update takes it
    bool rests_on_pulse; // the change of SpO2 shows a dip better than the trend does
    bool spo2_calibrated;
    OxygenFacts oxygen;
} SlidingNow;

typedef struct Sliding Sliding;

// `kind` gives the LED count, start and origin of the light to come. NULL when memory runs out.
Sliding *sliding_create(const Light *kind, const VitalsOptions *options);

typedef struct {
    const float *led[LED_COUNT];
    size_t count;
    const SpanList *clipped; // the stretches at the rail so far
    Led only;                // the one of two LEDs that has been seen; else LED_COUNT
} SlidingInput;

// Fails only when memory runs out.
bool sliding_add(Sliding *sliding, const SlidingInput *input, Error *error);

const SlidingNow *sliding_now(const Sliding *sliding);

// The newest of the filtered light, the same way up as in the figures.
typedef struct {
    float values[SLIDING_WAVE_LENGTH]; // NaN where there is none
    size_t end; // the number, from the start of the light, of the sample after the last
    Led led;
    Polarity polarity;
} ShownWave;

void sliding_wave(Sliding *sliding, ShownWave *wave);

// Has the trend count from now.
void sliding_zero_trend(Sliding *sliding);

void sliding_destroy(Sliding *sliding);
