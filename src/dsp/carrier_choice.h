// Which pairs of carriers work, and a clear pair for a measured spectrum.
#pragma once

#include "dsp/carrier_search.h"

// The lowest harmonic of `from_hz`, from the second on, that lands near `onto_hz` directly or as an
// alias; 0 if none of those does that an LED's clipped sine has in strength.
int carrier_harmonic_onto(double from_hz, double onto_hz, double rate_hz);

// The highest carrier that a lock-in can detect: any nearer to Nyquist, and the carrier's own alias
// would get through the filter.
static inline double carrier_limit_hz(double rate_hz) {
    return (rate_hz - CARRIER_CLEARANCE_HZ) / 2;
}

// Above this share of the rate, a DAQ's anti-alias filter and the carrier's image get in the way.
#define CARRIER_HIGHEST_SHARE 0.45

// Whole numbers of hertz, as near to the present ones as is clear of the mains' harmonics, of the
// spectrum's other lines and of each other. With a NULL `spectrum` they avoid the lamps of either
// mains. An IR carrier may be 0. False if the rate leaves no room for two.
bool carriers_suggest(const Spectrum *spectrum, double rate_hz, const double present_hz[LED_COUNT],
                      double suggested_hz[LED_COUNT]);
