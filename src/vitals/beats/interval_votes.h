// A time-domain estimate of the rate: two tall, similar upstrokes in a row vote for the interval
// between them. Harmonics do not mislead it, so it keeps the rate from doubling or halving.
#pragma once

#include "vitals/beats/rate_scores.h"

// Adds to the RATE_COUNT votes of each second: up to about 2.5 for the rate of a clean pulse.
void interval_votes_cast(const Slope *slope, RateColumn *columns);
