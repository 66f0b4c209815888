// Where single beats are drowned, their neighbours one, two and more periods away still agree on
// where they lie, while movement at another rate cancels.
#pragma once

#include "vitals/beats/strokes.h"

// Sets each stroke's clarity, and fills `cleaned` with the slope itself where that is clear and
// with the echo of its neighbours where it is not. False when memory runs out.
bool echo_clean(const Slope *slope, const Rhythm *rhythm, const StrokeList *strokes,
                float *cleaned);
