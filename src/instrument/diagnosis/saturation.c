// Faults that bend the signal: a channel at its rail, a saturated amplifier, both tones on one LED.
#include "instrument/diagnosis/subjects.h"

#include "base/text.h"

#include <math.h>

// An amplifier that mixes the carriers by more than this moves R by several percent.
static const double HARMLESS_MIXING_SHARE = 0.01;
// The same light in both carriers gives an R of 1, which noise moves by up to this.
static const double MONO_RATIO_REACH = 0.07;

void warn_of_mono_drive(Warnings *warnings) {
    warnings_add(warnings, WARNING_MONO_DRIVE,
                 "both tones come from the same LED, so there is no true R or SpO2: switch off "
                 "'mono audio' in the sound settings, and check that the plug is a stereo one and "
                 "is pushed right in");
}

void warn_of_clipping(const Channel *channel, const SpanList *clipped, const Channel *spare,
                      Warnings *warnings) {
    char times[160];
    spans_describe(clipped, times, sizeof times);
    char instead[120] = "";
    if (spare != NULL) {
        text_append(instead, sizeof instead, "; --ppg '%s' reads both LEDs from the other channel",
                    spare->name);
    }
    warnings_add(warnings, WARNING_CLIPPED,
                 "channel '%s' is at its rail %s: shade the photodiode, or lower the gain or the "
                 "LED drive%s",
                 channel->name, times, instead);
}

// Each photodiode sees both LEDs, so one that never clips can stand in for the other.
static const Channel *spare_channel(const FrontEnd *front) {
    for (Led led = 0; front->signal == SIGNAL_MODULATED && led < front->led_count; led++) {
        size_t channel = front->seen.best_channel[led];
        if (front->seen.clipped[channel].count == 0) {
            return &front->info->channels[channel];
        }
    }
    return NULL;
}

void diagnose_clipping(const FrontEnd *front, Warnings *warnings) {
    for (size_t i = 0; front->clipped.count > 0 && i < front->info->channel_count; i++) {
        if (front->seen.clipped[i].count > 0) {
            warn_of_clipping(&front->info->channels[i], &front->seen.clipped[i],
                             spare_channel(front), warnings);
        }
    }
}

static bool shows_clipping(const Evidence *evidence) {
    return evidence->front->clipped.count > 0 ||
           (evidence->vitals->whole != NULL && evidence->vitals->whole->pulse.flat.count > 0) ||
           (evidence->of_source != NULL && warnings_have(evidence->of_source, WARNING_CLIPPED));
}

Mixing judge_mixing(const Evidence *evidence) {
    double share = evidence->front->seen.mixing_share;
    const VitalsFacts *vitals = evidence->vitals;
    if (share < HARMLESS_MIXING_SHARE || shows_clipping(evidence)) {
        return MIXING_NONE;
    }
    if (share > MONO_MIXING_SHARE && fabs(vitals->ratio_r - 1) < MONO_RATIO_REACH) {
        return MIXING_BY_MONO_DRIVE;
    }
    if (evidence->front->seen.is_flashing) {
        return MIXING_BY_CROSSTALK;
    }
    // Without an R, strong mixing may have either cause.
    return share < MONO_MIXING_SHARE || isfinite(vitals->ratio_r) ? MIXING_BY_AMPLIFIER
                                                                  : MIXING_NONE;
}

void diagnose_mixing(const Evidence *evidence, Warnings *warnings) {
    Mixing mixing = judge_mixing(evidence);
    if (mixing == MIXING_BY_MONO_DRIVE) {
        warn_of_mono_drive(warnings);
    } else if (mixing == MIXING_BY_CROSSTALK) {
        warnings_add(warnings, WARNING_WEAK_CARRIER,
                     "only the tips of the tones light the LEDs, as when they hang straight on the "
                     "jack, so the cable's crosstalk mixes the carriers by up to %.0f %% and R is "
                     "rough: drive the LEDs through an amplifier with a bias",
                     100 * evidence->front->seen.mixing_share);
    } else if (mixing == MIXING_BY_AMPLIFIER) {
        warnings_add(
            warnings, WARNING_CLIPPED,
            "the carriers mix by up to %.0f %%, as in an amplifier that saturates, and that "
            "falsifies R: shade the photodiode, or lower the gain or the LED drive",
            100 * evidence->front->seen.mixing_share);
    }
}
