// The rate that the wave keeps from second to second: the best path through its spectrogram.
#pragma once

#include "vitals/beats/slope.h"

// Each array has a value for every second of the slope.
typedef struct {
    size_t seconds;
    float *period;     // in samples of the slope
    float *prominence; // of the path over the spectrum beside it: the log of a ratio of powers
} Rhythm;

// False when memory runs out.
bool rhythm_track(const Slope *slope, Rhythm *rhythm);

// The period at a position in the slope.
static inline float rhythm_period(const Rhythm *rhythm, double position) {
    return rhythm->period[size_min((size_t)(position / SLOPE_RATE_HZ), rhythm->seconds - 1)];
}

void rhythm_free(Rhythm *rhythm);
