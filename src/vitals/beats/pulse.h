// Finds the beats and the heart rate in whichever LED shows them best.
#pragma once

#include "base/error.h"
#include "vitals/beats/result.h"

// Fails only when memory runs out. Finding no pulse is a result.
// Beats in movement are listed, but are not good and have no interval. Of all bad stretches only a
// brief flat top may lie inside an interval, since the upstrokes on both sides of it were seen.
bool pulse_find(const Light *light, Polarity polarity, Pulse *pulse, Error *error);
