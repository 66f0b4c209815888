// A cue to the rate that knows nothing of harmonics: two tall upstrokes in a row that look alike
// vote for the interval between them. This is what keeps the rate from doubling or halving.
#pragma once

#include "vitals/beats/spectrogram.h"

// Adds to the RATE_COUNT votes of each second: up to about 2.5 for the rate of a clean pulse.
void votes_cast(const Slope *slope, float (*votes)[RATE_COUNT]);
