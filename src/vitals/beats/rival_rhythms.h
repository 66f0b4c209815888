// Finds where another rate fits about as well as the tracked one, so that none should be given.
#pragma once

#include "vitals/beats/rate_tracker.h"
#include "vitals/beats/upstroke.h"

// Whether the other LED shows another rhythm at this time or, if it shows none then, on the whole.
bool rival_disagrees(const Pulse *other, double time_s, double bpm);

// Labels the upstrokes there as movement, and adds the stretches to `ambiguous`. `other` is what
// the other LED showed, or NULL. False when memory runs out.
bool rival_rhythms_mark(const Slope *slope, const Rhythm *rhythm, const Pulse *other,
                        UpstrokeList *strokes, SpanList *ambiguous);
