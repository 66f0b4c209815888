// Segments the upstrokes into pulse and noise, by Viterbi's algorithm over log-odds.
#pragma once

#include "vitals/beats/rate_tracker.h"
#include "vitals/beats/upstroke.h"

// Sets `in_pulse` on every upstroke. False when memory runs out.
bool pulse_or_noise_decide(const Slope *slope, const Rhythm *rhythm, UpstrokeList *strokes);
