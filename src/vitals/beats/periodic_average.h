// Where single beats are drowned, their neighbours one, two and more periods away still agree on
// where they lie, while movement at another rate cancels: a comb filter that follows the rhythm.
#pragma once

#include "vitals/beats/strokes.h"

// Fills `cleaned` with the slope itself where the strokes are clear, and with the echo of the
// periods around it where they are not. False when memory runs out.
bool echo_clean(const Slope *slope, const Rhythm *rhythm, const StrokeList *strokes,
                float *cleaned);
