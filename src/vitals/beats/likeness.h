// Compares each beat with the typical beat around it.
#pragma once

#include "vitals/beats/strokes.h"

// A beat's shape is the slope from 0.2 s before its steepest point to 0.6 s after. Of a short
// interval, only the last share belongs to the beat that ends it.
enum { SHAPE_LEAD = 10, SHAPE_TAIL = 30 };
#define SHAPE_LEAD_SHARE 0.3

// Sets all that a stroke says of its shape. False when memory runs out.
bool likeness_judge(const Slope *slope, StrokeList *strokes);

// Any two smooth swings look alike, so a correlation counts for less without a pulse's skew.
double likeness_with_skew(double correlation, double skew);
