// Tells a pulse from noise, which also has upstrokes and a strongest frequency.
#pragma once

#include "vitals/beats/strokes.h"

// Sets `in_pulse` on every stroke. False when memory runs out.
bool presence_decide(const Slope *slope, const Rhythm *rhythm, StrokeList *strokes);
