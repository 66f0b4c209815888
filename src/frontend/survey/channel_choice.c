#include "frontend/survey/channel_choice.h"

#include "base/constants.h"
#include "dsp/stats.h"

#include <complex.h>

enum { PARTS = 8 };
// The carrier's size is taken in parts of a glimpse, which must be short against a beat.
static const double SHORTEST_PART_S = 0.1, LONGEST_PART_S = 0.3;
// The scatter of those sizes, as a share: from the weakest pulse, and from the strongest.
static const double LEAST_RIPPLE = 2e-4, MOST_RIPPLE = 0.05;
// Noise alone scatters them by about twice the spectrum's floor.
static const double CLEAR_OF_FLOOR = 6;
// A channel with a pulse ripples this many times as much as one without.
static const double LEAST_CONTRAST = 4;

static double ripple_of(SpectralLine line, const SourceInfo *info, const float *samples,
                        size_t length) {
    size_t part = length / PARTS;
    double complex sums[PARTS] = {0};
    double complex carrier = 1;
    double complex window = 1;
    double complex carrier_turn = cexp(2 * PI * I * line.frequency_hz / info->rate_hz);
    double complex window_turn = cexp(PI * I / (double)part);
    for (size_t i = 0; i < part; i++) {
        double weight = cimag(window) * cimag(window);
        double complex tap = weight * weight * carrier;
        for (size_t k = 0; k < PARTS; k++) {
            sums[k] += samples[(k * part + i) * info->channel_count] * tap;
        }
        carrier *= carrier_turn;
        window *= window_turn;
    }
    float sizes[PARTS];
    for (size_t k = 0; k < PARTS; k++) {
        sizes[k] = (float)cabs(sums[k]);
    }
    return stats_deviation(sizes, PARTS) / stats_mean(sizes, PARTS);
}

static bool is_pulse(double ripple, SpectralLine line) {
    return ripple > fmax(LEAST_RIPPLE, CLEAR_OF_FLOOR * line.floor / line.amplitude) &&
           ripple < MOST_RIPPLE;
}

void channel_seek_pulse(Sighting *sighting, const SpectralLine *lines, const SourceInfo *info,
                        const float *frames, size_t length) {
    size_t strongest = 0;
    size_t count = 0;
    for (size_t i = 0; i < info->channel_count; i++) {
        strongest = lines[i].amplitude > lines[strongest].amplitude ? i : strongest;
        count += lines[i].amplitude > 0;
    }
    double part_s = (double)length / PARTS / info->rate_hz;
    if (sighting->pulse_channel > 0 || count < 2 || part_s < SHORTEST_PART_S ||
        part_s > LONGEST_PART_S) {
        return;
    }
    double own = ripple_of(lines[strongest], info, frames + strongest, length);
    size_t chosen = is_pulse(own, lines[strongest]) ? strongest + 1 : 0;
    for (size_t i = 0; own < LEAST_RIPPLE && i < info->channel_count; i++) {
        if (lines[i].amplitude > (chosen > 0 ? lines[chosen - 1].amplitude : 0)) {
            double ripple = ripple_of(lines[i], info, frames + i, length);
            chosen = is_pulse(ripple, lines[i]) && ripple > LEAST_CONTRAST * own ? i + 1 : chosen;
        }
    }
    sighting->pulse_channel = chosen;
    sighting->still_channel = chosen > 0 && chosen != strongest + 1 ? strongest + 1 : 0;
    sighting->awaits_finger = chosen == 0;
}
