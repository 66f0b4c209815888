// Whether a sample rate can carry the LEDs' carriers, and which ones it can.
#pragma once

#include "base/error.h"

// A carrier of 0 is not driven. Fails with a pair that would do, if there is one.
bool carriers_fit_rate(const double carriers_hz[2], double rate_hz, Error *error);
