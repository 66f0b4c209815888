// Decides of each stroke whether it is a good beat, and if it is not, why.
#pragma once

#include "vitals/beats/strokes.h"

// Sets the verdict of every stroke. `light` is the wave from which the slope was taken.
void verdict_pass(const FloatArray *light, const Slope *slope, const Rhythm *rhythm,
                  StrokeList *strokes);
