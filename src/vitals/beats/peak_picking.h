// Picks the beats among the slope's peaks, by dynamic programming over height and interval.
#pragma once

#include "vitals/beats/rate_tracker.h"
#include "vitals/beats/upstroke.h"

// `wave` is the slope, or a cleaned copy of it. Replaces the list. False when memory runs out.
bool peak_picking_run(const float *wave, const Slope *slope, const Rhythm *rhythm,
                      UpstrokeList *strokes);
