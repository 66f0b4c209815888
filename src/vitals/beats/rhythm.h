// The rate that the wave keeps from second to second: the best path through the scores of its
// spectrogram and the votes of its upstrokes.
#pragma once

#include "vitals/beats/slope.h"

// Each array has a value for every second of the slope.
typedef struct {
    size_t seconds;
    float *period;     // in samples of the slope
    float *prominence; // of the path: see spectrogram_prominence
} Rhythm;

// False when memory runs out.
bool rhythm_track(const Slope *slope, Rhythm *rhythm);

void rhythm_free(Rhythm *rhythm);
