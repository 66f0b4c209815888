// Tells the mains' hum and flicker from the aliases of a distorted carrier.
#pragma once

#include "dsp/spectrum.h"

// 50 or 60 if the spectrum shows that mains, else 0. A flattened 500 Hz tone sampled at 22050 Hz
// has its 44th harmonic at 50 Hz, and that does not count.
double hum_mains_hz(const Spectrum *spectrum);
