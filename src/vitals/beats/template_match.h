// Correlates each beat with a template: the weighted mean of the beats around it.
#pragma once

#include "vitals/beats/upstroke.h"

// Sets each upstroke's shift, likeness, skew, size, steepness and clarity. False without memory.
bool template_match(const Slope *slope, UpstrokeList *strokes);

// The likeness of the upstrokes at two samples, `here` the later: about 1 for two beats in a row.
double template_match_pair(const Slope *slope, size_t last, size_t here);
