// Tells carriers from the lines of room light in a spectrum.
#pragma once

#include "dsp/light.h"
#include "dsp/spectrum.h"

// Covers a DAQ that rounds its period, and keeps out 480 and 520 Hz around 500 Hz.
#define CARRIER_SEARCH_SHARE 0.025
// Nearer than this to a carrier, a line gets through the lock-in's filter at least in part.
#define CARRIER_CLEARANCE_HZ 20.0
// Nearer than this, more than half of it does.
#define LOCKIN_REACH_HZ 15.0
// A line of this share of a carrier is a tenth of the weakest pulse.
#define CARRIER_DISTURBING_SHARE 1e-4
// Two tones from one sound card are off their nominal frequencies by the same share, within this.
#define CARRIER_SAME_CLOCK_SHARE 0.001

// A harmonic of the mains, judged from the harmonics to either side, since a carrier may hide it.
typedef struct {
    double mains_hz; // 50 or 60; 0 if there is no such harmonic
    double frequency_hz, amplitude;
} LampLine;

// The harmonic that a lock-in at this frequency would let through.
LampLine lamp_line_near(const Spectrum *spectrum, double frequency_hz);

// 50 or 60 if the spectrum shows that mains' hum or flicker, else 0.
double mains_in(const Spectrum *spectrum);

// The strongest line within 2.5 % of `nominal_hz` that is no lamp's, and nearer to it than to
// `other_hz`, the other carrier (0 for none). Its amplitude is 0 if there is none.
SpectralLine carrier_near(const Spectrum *spectrum, double nominal_hz, double other_hz);

// If the line is only one of many like harmonics, as of time slots, their spacing; else 0.
double carrier_comb_hz(const Spectrum *spectrum, SpectralLine line);

// The lines at the sum and difference of two carriers, as a share of them. They come from whatever
// bends both at once: a saturating amplifier, or one LED that is driven with both tones.
double carriers_mixing_share(const Spectrum *spectrum, SpectralLine red, SpectralLine ir);

// Whether the light comes in narrow flashes, as from an LED that only the tips of its drive light.
bool carrier_is_flashing(const Spectrum *spectrum, SpectralLine line);

// Whether a line is a harmonic of a stronger one.
bool carrier_is_overtone(const Spectrum *spectrum, SpectralLine line);

// The strongest pair of lines anywhere whose frequencies are in the ratio of these two. False if
// there is none.
bool carriers_in_ratio(const Spectrum *spectrum, const double nominal_hz[LED_COUNT],
                       SpectralLine lines[LED_COUNT]);

// The strongest lines anywhere that are neither a lamp's nor each other's harmonics, the higher
// frequency first, as red is above IR in the usual pair. Returns how many. A recorded reference
// holds no room light, so there any frequency will do.
size_t carriers_anywhere(const Spectrum *spectrum, bool is_reference,
                         SpectralLine lines[LED_COUNT]);
