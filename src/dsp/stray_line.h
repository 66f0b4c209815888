// Takes a stray line out of a demodulated carrier. A pulse makes two equal side bands and leaves
// the phase alone. A line lies on one side only, so it swings the phase as far as the amplitude, a
// quarter of a beat later or earlier: the phase tells what to take out.
#pragma once

#include "base/array.h"

// A slower beat is taken out only in part.
#define STRAY_SLOWEST_HZ 0.35

typedef struct {
    double total_s;   // for which it has been taken out
    double last_s;    // the end of that, from the first value
    double offset_hz; // from the carrier, on average
    double share;     // of the carrier's amplitude
} StrayLine;

typedef struct StrayFilter StrayFilter;

// One that `may_wait` holds the signal back by 5 s; otherwise it predicts that much. NULL when
// memory runs out.
StrayFilter *stray_filter_create(bool may_wait);

// Takes X and Y at LIGHT_RATE_HZ, with the reference's steering up to each value in radians, and
// appends to xy[0] and xy[1]. Without a line they pass unchanged. False when memory runs out.
bool stray_filter_process(StrayFilter *filter, const float *x, const float *y,
                          const float *steering, size_t count, bool is_last, FloatArray xy[2]);

StrayLine stray_filter_line(const StrayFilter *filter);

// Accepts NULL.
void stray_filter_destroy(StrayFilter *filter);
