// Finds where another rate fits about as well as the tracked one, so that none should be given.
#pragma once

#include "vitals/beats/rate_tracker.h"
#include "vitals/beats/upstroke.h"

// Whether two LEDs give rates for one second that cannot both be right.
bool rates_disagree(double bpm, double other_bpm);

// Labels the upstrokes there as movement, and adds the stretches to `ambiguous`. `other` is what
// the other LED showed, or NULL. False when memory runs out.
bool rival_rhythms_mark(const Slope *slope, const Rhythm *rhythm, const Pulse *other,
                        UpstrokeList *strokes, SpanList *ambiguous);
