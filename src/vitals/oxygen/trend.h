// The slow course of the light: each LED's level, and the ratio of red to IR.
#pragma once

#include "vitals/oxygen/steps.h"

// The trend counts from the mean of this many seconds, about one breath.
enum { TREND_START_S = 5 };

// Sets each second's levels, with and without the steps. False when memory runs out.
bool trend_smooth_levels(const Light *light, const Pulse *pulse, const StepList *steps,
                         Series *series);

// What the trend follows in a second: red over IR, or the level of a lone LED. NaN if unknown.
double trend_quantity(const Second *second, size_t led_count);

// Sets trend_pct of each good second, as a change from the first few of them.
void trend_follow(Series *series, size_t led_count);
