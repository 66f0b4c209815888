// Notices a serial stream whose mean rate, over a long run, is not the one that it started with.
#pragma once

#include "base/warning.h"

#include <stdint.h>

typedef struct {
    double origin_s; // where the count starts, by the rows' times or else by the clock
    int64_t origin_frame;
    double true_rate_hz; // NaN while the rate holds
} Drift;

Drift drift_start(void);

// Notes that `frame_count` frames had come by now_s. With `may_be_replay`, a pace that is nowhere
// near the rate is no fault.
void drift_note(Drift *drift, int64_t frame_count, double now_s, double rate_hz,
                bool may_be_replay);

// Adds the warning uneven_timing if the rate has not held.
void drift_warn(const Drift *drift, double rate_hz, Warnings *warnings);
