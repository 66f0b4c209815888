// Tells a channel that sees a finger from one that has the bare drive, or an LED's direct light.
#pragma once

#include "frontend/survey/carriers.h"

// Measures how a carrier's size changes within one glimpse of `length` frames, unless an earlier
// one has shown the pulse. `lines` holds the carrier in each channel that it may be read from.
void channel_seek_pulse(Sighting *sighting, const SpectralLine *lines, const SourceInfo *info,
                        const float *frames, size_t length);
