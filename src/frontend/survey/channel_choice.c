#include "frontend/survey/channel_choice.h"

#include <math.h>

// The scatter of a carrier's size, as a share: from the weakest pulse, and from the strongest.
static const double LEAST_RIPPLE = 2e-4, MOST_RIPPLE = 0.05;
// Noise alone scatters it by about twice the spectrum's floor.
static const double CLEAR_OF_FLOOR = 6;
// A channel with a pulse ripples this many times as much as one without.
static const double LEAST_CONTRAST = 4;

static bool is_pulse(double ripple, SpectralLine line) {
    return ripple > fmax(LEAST_RIPPLE, CLEAR_OF_FLOOR * line.floor / line.amplitude) &&
           ripple < MOST_RIPPLE;
}

void channel_seek_pulse(Sighting *sighting, const SpectralLine *lines, Glimpse frames) {
    size_t strongest = 0;
    size_t count = 0;
    for (size_t i = 0; i < frames.stride; i++) {
        strongest = lines[i].amplitude > lines[strongest].amplitude ? i : strongest;
        count += lines[i].amplitude > 0;
    }
    if (sighting->pulse_channel > 0 || count < 2) {
        return;
    }
    double own = carrier_ripple(channel_of(frames, strongest), lines[strongest].frequency_hz);
    size_t chosen = is_pulse(own, lines[strongest]) ? strongest + 1 : 0;
    for (size_t i = 0; own < LEAST_RIPPLE && i < frames.stride; i++) {
        if (lines[i].amplitude > (chosen > 0 ? lines[chosen - 1].amplitude : 0)) {
            double ripple = carrier_ripple(channel_of(frames, i), lines[i].frequency_hz);
            chosen = is_pulse(ripple, lines[i]) && ripple > LEAST_CONTRAST * own ? i + 1 : chosen;
        }
    }
    sighting->pulse_channel = chosen;
    sighting->still_channel = chosen > 0 && chosen != strongest + 1 ? strongest + 1 : 0;
    sighting->awaits_finger = chosen == 0;
}
