// Tracks the heart rate each second: the Viterbi path through spectral scores and interval votes.
#pragma once

#include "vitals/beats/slope.h"

// Each array has a value for every second of the slope.
typedef struct {
    size_t seconds;
    float *period;     // in samples of the slope
    float *prominence; // of the path: see spectrogram_prominence
    float *lead;       // of the path's score over that of the best rival rate
} Rhythm;

// False when memory runs out.
bool rate_tracker_run(const Slope *slope, Rhythm *rhythm);

void rhythm_free(Rhythm *rhythm);
