// Measures one channel for `check`: its range, clipping, carriers and noise.
#pragma once

#include "dsp/spectrum.h"
#include "frontend/time_range.h"
#include "instrument/checkup.h"

// Range, offset, headroom and clipping, from every frame.
bool measure_levels(Checkup *checkup, const Part *part, Progress progress, Error *error);

// Adds glimpses of one channel from all over the part to the spectrum.
bool measure_spectrum(Part *part, size_t channel, Spectrum *spectrum, Error *error);

// Carriers and noise, from that spectrum.
void measure_carriers(const Checkup *checkup, const Spectrum *spectrum, ChannelCheck *channel);

// The level of a glimpse at the moments when both LEDs are dark. NaN if it is AC-coupled.
double measure_room_light(const float *samples, size_t stride, size_t count);

// Whether a glimpse spends as much time near its maximum as only a saturated amplifier's does.
bool measure_flat_top(const float *samples, size_t stride, size_t count);
