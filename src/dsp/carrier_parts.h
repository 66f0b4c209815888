// A carrier in each of several equal parts of a glimpse, for what one spectrum of it cannot show.
#pragma once

#include <stddef.h>

typedef struct {
    const float *samples;
    size_t stride, length;
    double rate_hz;
} Glimpse;

// The scatter of the carrier's size, as a share of it. NaN unless the parts are short against a
// beat and long enough to keep other lines out.
double carrier_ripple(Glimpse glimpse, double frequency_hz);

// A jump in phase moves a line in the spectrum by up to a bin. This gives the frequency between the
// jumps where that is plainly another, and else `frequency_hz`.
double carrier_between_jumps_hz(Glimpse glimpse, double frequency_hz);
