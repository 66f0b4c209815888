// Compares each beat with the typical beat around it.
#pragma once

#include "vitals/beats/strokes.h"

// Sets all that a stroke says of its shape. False when memory runs out.
bool likeness_judge(const Slope *slope, StrokeList *strokes);

// Of the upstrokes at two samples, the later one second: about 1 for two beats in a row.
double likeness_of_pair(const Slope *slope, size_t last, size_t here);
