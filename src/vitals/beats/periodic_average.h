// A comb filter that follows the rate: it averages the slope over neighbouring periods, so that
// beats hidden in noise add up while movement at another rate cancels.
#pragma once

#include "vitals/beats/rate_tracker.h"
#include "vitals/beats/upstroke.h"

// Fills `cleaned` with the slope where the upstrokes are clear, and with the average of the periods
// around it where they are not. False when memory runs out.
bool periodic_average(const Slope *slope, const Rhythm *rhythm, const UpstrokeList *strokes,
                      float *cleaned);
