// The lock-in: mixer, decimation filter and single-pole sections, with references that follow the
// carriers. All of it is linear, so the sections run last, where they cost least.
#pragma once

#include "dsp/breaks/mender.h"

enum { MOST_LANES = 64 };

// The decimation filter is flat to the first, and 120 dB down from the second.
#define LOCKIN_PASS_HZ 10.0
#define LOCKIN_STOP_HZ 20.0
// This long at each end, the filter reaches beyond the capture and rests on a prediction.
#define LOCKIN_EDGE_S 0.42

// One LED as one channel sees it.
typedef struct {
    Led led;
    size_t channel;
} Lane;

typedef struct {
    double rate_hz;
    size_t channel_count;
    size_t led_count;
    double carriers_hz[LED_COUNT];
    size_t guide_channel[LED_COUNT]; // where each carrier is followed
    bool is_guide_reference;         // phases count from the guide's, and not from a sine at 0 s
    size_t harmonic;                 // the lanes detect at this multiple of their carrier
    size_t lane_count;
    Lane lanes[MOST_LANES];
    size_t order;
    double tau_s;
    bool mends_breaks; // at the cost of being linear
    double start_s;    // of the first frame, for the times of breaks
} LockinDesign;

typedef struct Lockin Lockin;

// NULL when memory runs out.
Lockin *lockin_create(const LockinDesign *design);

// Appends X of lane n to xy[2n] and Y to xy[2n + 1], as peak amplitudes: the kth value ever
// appended stands for k / LIGHT_RATE_HZ seconds after the first frame. NaN near a gap.
// The result does not depend on the block size. False when memory runs out.
bool lockin_process(Lockin *lockin, const float *frames, size_t count, FloatArray *xy);

// Appends the rest, up to the time of the last frame.
bool lockin_finish(Lockin *lockin, FloatArray *xy);

// Changes the time constant from here on. The delay that is taken out stays that of the first one.
void lockin_set_tau(Lockin *lockin, double tau_s);

bool lockin_is_locked(const Lockin *lockin, Led led);

// Tells where a search has seen a carrier that is not locked, to within `doubt_hz`.
void lockin_suggest(Lockin *lockin, Led led, double frequency_hz, double doubt_hz);

// Follows an LED in another channel. With `lanes_too`, its lanes move there as well.
void lockin_move(Lockin *lockin, Led led, size_t channel, bool lanes_too);

// The mean frequency while locked; NaN if it never was.
double lockin_carrier_hz(const Lockin *lockin, Led led);

// NULL unless it mends breaks.
Mender *lockin_mender(Lockin *lockin);

void lockin_destroy(Lockin *lockin);
