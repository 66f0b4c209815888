// The slow course of the light: each LED's level, and the ratio of red to IR.
#pragma once

#include "vitals/series.h"

// Sets each second's levels. False when memory runs out.
bool trend_smooth_levels(const Light *light, const Pulse *pulse, Series *series);

// Sets trend_pct of each good second, from the levels of both LEDs.
void trend_follow(Series *series);
