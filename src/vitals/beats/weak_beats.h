// Finds premature beats that are too weak for peak picking, between beats that are clear.
#pragma once

#include "vitals/beats/upstroke.h"

// Inserts them into the labelled upstrokes, as odd ones. False when memory runs out.
bool weak_beats_insert(const Slope *slope, UpstrokeList *strokes);
