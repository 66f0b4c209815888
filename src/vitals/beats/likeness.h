// Compares each beat with the typical beat around it.
#pragma once

#include "vitals/beats/strokes.h"

// Sets the likeness and the size of every stroke. False when memory runs out.
bool likeness_judge(const Slope *slope, StrokeList *strokes);
