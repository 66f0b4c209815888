// Labels each upstroke as a good, odd or blurred beat, as movement, or as no beat.
#pragma once

#include "vitals/beats/rate_tracker.h"
#include "vitals/beats/upstroke.h"

// Sets the label of every upstroke. `light` is the wave from which the slope was taken.
void classifier_run(const FloatArray *light, const Slope *slope, const Rhythm *rhythm,
                    UpstrokeList *strokes);
