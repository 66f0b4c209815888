// The breathing rate: a peak of the cues' fused spectrum, followed through time.
#pragma once

#include "vitals/series.h"

// Seconds of good pulse: a capture needs a few breaths.
enum { BREATHING_SHORTEST_S = 20 };

// Sets resp_brpm of each second where breathing shows clearly, and the capture's rate, which is
// NaN where it does not. False when memory runs out.
bool breathing_read(const Light *light, const Pulse *pulse, Series *series, double *rate_brpm);
