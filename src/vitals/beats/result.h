// What beat detection gives: the beats, the bad stretches and the heart rate.
#pragma once

#include "dsp/light.h"

typedef enum { POLARITY_AUTO, POLARITY_UP, POLARITY_DOWN } Polarity;

typedef struct {
    double time_s;  // where the upstroke is steepest, between samples
    double foot_s;  // where the upstroke starts
    double peak_s;  // where it ends
    double ibi_ms;  // since the beat before; NaN for the first, and after a bad stretch
    double ratio_r; // NaN until the oxygen stage has set it
    bool good;      // like the beats around it, unclipped, and on time for their rhythm
} Beat;

typedef struct {
    Beat *items;
    size_t count, capacity;
} BeatList;

// In rising order of precedence.
typedef enum {
    QUALITY_GOOD,
    QUALITY_MOTION,
    QUALITY_NO_PULSE,
    QUALITY_CLIPPED,
    QUALITY_GAP,
    QUALITY_COUNT
} Quality;

// A value that cannot be had honestly is NaN, here and in every result of the vitals.
typedef struct {
    Polarity polarity; // up or down, as given or found
    Led clearest;      // the LED that shows the pulse best
    BeatList beats;
    SpanList bad[QUALITY_COUNT]; // the stretches of each kind; none under QUALITY_GOOD
    SpanList flat;               // those of the clipped where a plain wave is stuck or cut off
    SpanList blurred;            // the rate is followed here, but no single beat can be trusted
    SpanList ambiguous;          // those of the movement where a second rate fits about as well
    SpanList irregular;          // clear beats come unevenly here, so some may make no pulse
    FloatArray hr_bpm;           // for the 8 s around each whole second, from first_second_s on
    double first_second_s;
    double heart_rate_bpm, heart_rate_uncertainty_bpm;
    double duration_s, usable_pct;
} Pulse;

// How many beats lie before a time: the index of the first one at or after it.
size_t beats_before(const BeatList *beats, double time_s);

// That of the nearest whole second.
double pulse_rate_at(const Pulse *pulse, double time_s);

// The worst quality anywhere between two times.
Quality pulse_quality(const Pulse *pulse, double start_s, double end_s);

// "ok", "motion", "no_pulse", "clipped" or "gap".
const char *quality_name(Quality quality);

void pulse_free(Pulse *pulse);
