// The heart rate of each second and of the whole capture, from the intervals between beats.
#pragma once

#include "vitals/beats/result.h"

// 30 to 220 bpm, with room for the sway of breathing.
enum { SLOWEST_BPM = 26, FASTEST_BPM = 235 };

// Sets the rates of a pulse that has its beats and bad stretches. False when memory runs out.
bool heart_rate_measure(Pulse *pulse, Span capture);
