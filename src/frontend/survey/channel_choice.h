// Tells a channel that sees a finger from one that has the bare drive, or an LED's direct light.
#pragma once

#include "dsp/carrier_parts.h"
#include "frontend/survey/carriers.h"

// Measures how a carrier's size changes within a glimpse of the frames, unless an earlier one has
// shown the pulse. `lines` holds the carrier in each channel that it may be read from.
void channel_seek_pulse(Sighting *sighting, const SpectralLine *lines, Glimpse frames);

static inline Glimpse channel_of(Glimpse frames, size_t channel) {
    frames.samples += channel;
    return frames;
}
