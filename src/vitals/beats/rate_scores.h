// How well each heart rate explains one second's spectrum.
#pragma once

#include "vitals/beats/spectrogram.h"

// What the tracker knows of each rate in one second.
typedef struct {
    float score[RATE_COUNT], votes[RATE_COUNT];
    uint8_t came_from[RATE_COUNT]; // the rate a second earlier, on the best path to this one
    bool is_lone_line;             // the wave is a plain sine, so no other rate can fit it
} RateColumn;

// Sets the scores, from 0 to about 3, in a column for each second of the slope.
void rate_scores_take(const Slope *slope, const Spectrogram *spectrogram, RateColumn *columns);
