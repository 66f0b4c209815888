// The zero-phase filter of the pulse wave that is drawn and exported.
#include "vitals/vitals.h"

#include "base/text.h"
#include "dsp/biquad.h"

#include <math.h>
#include <string.h>

// Wide enough for the mains' wander and a sampling clock that is 1 % off.
#define NOTCH_WIDTH_HZ 2.0

// Where a tone appears once it is sampled at this rate.
static double fold_hz(double tone_hz, double rate_hz) {
    return rate_hz > 0 ? fabs(remainder(tone_hz, rate_hz)) : tone_hz;
}

// Where the notch goes in the light, or 0 where it has nothing to do: resampling has removed what
// lay near half the light's rate and above, and hum folded onto 0 Hz is part of the level.
static double notch_in_light_hz(const Light *light, const VitalsOptions *options) {
    double hz = fold_hz(options->notch_hz, light->is_detected ? 0 : light->source_rate_hz);
    double edge_hz = NOTCH_WIDTH_HZ / 4;
    return hz > edge_hz && hz < LIGHT_RATE_HZ / 2.0 - edge_hz ? hz : 0;
}

void vitals_shown_wave(const Light *light, Led led, const VitalsOptions *options, float *wave) {
    size_t count = light->led[led].count;
    if (count == 0) {
        return;
    }
    Biquad sections[BIQUAD_MOST_SECTIONS] = {biquad_low_pass(options->band_hz[1], LIGHT_RATE_HZ)};
    size_t section_count = 1;
    if (options->band_hz[0] > 0) {
        sections[section_count++] = biquad_high_pass(options->band_hz[0], LIGHT_RATE_HZ);
    }
    double notch_hz = notch_in_light_hz(light, options);
    if (notch_hz > 0) {
        // Among the pulse's own harmonics a notch has to be narrow.
        double width_hz = fmin(NOTCH_WIDTH_HZ, notch_hz / 5);
        sections[section_count++] = biquad_notch(notch_hz, width_hz, LIGHT_RATE_HZ);
    }
    memcpy(wave, light->led[led].items, count * sizeof *wave);
    biquad_zero_phase(sections, section_count, wave, count);
}

void vitals_describe_filter(const Light *light, const VitalsOptions *options, char *text,
                            size_t size) {
    text_copy(text, size, "");
    text_append(text, size, "zero-phase Butterworth, %g to %g Hz", options->band_hz[0],
                options->band_hz[1]);
    if (options->notch_hz == 0) {
        return;
    }
    double notch_hz = notch_in_light_hz(light, options);
    if (notch_hz == 0) {
        text_append(text, size, "; no notch is needed, as sampling leaves no %g Hz in the wave",
                    options->notch_hz);
    } else if (notch_hz == options->notch_hz) {
        text_append(text, size, "; notch at %g Hz", notch_hz);
    } else {
        text_append(text, size, "; notch at %.3g Hz, where sampling at %.5g Hz puts %g Hz",
                    notch_hz, light->source_rate_hz, options->notch_hz);
    }
}
