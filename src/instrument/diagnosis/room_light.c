// Lamps, screens and hum that get past the front end: beside a carrier, or folded onto the pulse.
#include "instrument/diagnosis/subjects.h"

#include <math.h>

// A line that was taken out for less time than this may have been chance.
static const double LEAST_STRAY_S = 5;
// A slow beat of this share of a carrier is a sixth of a breath-hold's dip in the trend.
static const double TREND_SPOILING_SHARE = 0.005;
// It moves the level, and with it R, by its own share; this much is a point of SpO2.
static const double RATIO_SPOILING_SHARE = 0.05;
// A line that has been taken out for this share of the time has stayed clear of the carrier.
static const double MOSTLY = 0.9;

static const double MAINS_HZ[] = {50, 60};
// The mains strays this far from its nominal frequency. Lamps flicker at twice that.
static const double MAINS_WANDER_HZ = 0.07;
enum { HUM_HARMONICS = 2 };
// Hum keeps within its band for this share of the time, even with a pulse under it.
static const double HUM_STEADINESS = 0.75;

static bool was_taken_out(const StrayLine *line) {
    return line->total_s >= LEAST_STRAY_S && line->share > CARRIER_DISTURBING_SHARE;
}

// The mains wanders, so its line may have lain on the carrier whenever it was not taken out.
static bool is_all_out(const FrontEnd *front, Led led) {
    const StrayLine *line = &front->seen.strays[led];
    double lit_s = front->duration_s - spans_total_s(&front->seen.breaks.silences);
    return was_taken_out(line) && fabs(line->offset_hz) > STRAY_SLOWEST_HZ &&
           (front->seen.lamps[led].mains_hz == 0 || line->total_s + LEAST_STRAY_S > MOSTLY * lit_s);
}

static Spoilt spoilt_by_line(const FrontEnd *front, Led led) {
    const StrayLine *line = &front->seen.strays[led];
    double share = fmax(front->seen.lamp_shares[led], was_taken_out(line) ? line->share : 0);
    if (isnan(front->carriers_hz[led]) || !(share > TREND_SPOILING_SHARE) ||
        is_all_out(front, led)) {
        return SPOILT_NOTHING;
    }
    return share > RATIO_SPOILING_SHARE && front->led_count > 1 ? SPOILT_RATIO : SPOILT_TREND;
}

Spoilt spoilt_by_lines(const FrontEnd *front) {
    if (front->signal != SIGNAL_MODULATED) {
        return SPOILT_NOTHING;
    }
    Spoilt red = spoilt_by_line(front, LED_RED);
    Spoilt ir = spoilt_by_line(front, LED_IR);
    return red > ir ? red : ir;
}

static const char *loss_of(const Evidence *evidence, Led led) {
    Spoilt spoilt =
        evidence->vitals != NULL ? spoilt_by_line(evidence->front, led) : SPOILT_NOTHING;
    return spoilt == SPOILT_RATIO   ? ", so there is no R, SpO2, trend or dip"
           : spoilt == SPOILT_TREND ? ", so there is no trend or dip"
                                    : "";
}

static void warn_of_lamp(const Evidence *evidence, Led led, const char *remedy,
                         Warnings *warnings) {
    LampLine lamp = evidence->front->seen.lamps[led];
    bool is_out = is_all_out(evidence->front, led);
    warnings_add(warnings, WARNING_MAINS_ON_CARRIER,
                 "the %g Hz mains has a harmonic at %.0f Hz, %s the %s carrier, %s%s: shade the "
                 "photodiode, or %s",
                 lamp.mains_hz, lamp.frequency_hz, is_out ? "beside" : "on", led_name(led),
                 is_out ? "which was taken out, but cannot be once it drifts onto it"
                        : "where no filter can remove it",
                 loss_of(evidence, led), remedy);
}

void diagnose_lines(const Evidence *evidence, Warnings *warnings) {
    const FrontEnd *front = evidence->front;
    if (front->signal != SIGNAL_MODULATED || front->seen.comb_hz > 0 ||
        front->seen.rate_factor > 0) {
        return;
    }
    char remedy[CARRIER_REMEDY_SIZE];
    advise_carriers(front->seen.clear_hz, remedy);
    for (Led led = 0; led < front->led_count; led++) {
        const StrayLine *line = &front->seen.strays[led];
        if (front->seen.lamps[led].mains_hz > 0) {
            warn_of_lamp(evidence, led, remedy, warnings);
        } else if (was_taken_out(line) && line->last_s > recent_light_s(evidence) &&
                   isfinite(front->carriers_hz[led])) {
            warnings_add(
                warnings, WARNING_STRAY_LINE,
                "a dimmed lamp or screen flickers about %.1f Hz %s the %s carrier, at %.2g %% "
                "of its size, and %s%s: switch it off, turn it to full brightness, or shade "
                "the photodiode",
                fabs(line->offset_hz), line->offset_hz > 0 ? "above" : "below", led_name(led),
                100 * line->share,
                is_all_out(front, led) ? "was taken out" : "was taken out only in part",
                loss_of(evidence, led));
        }
    }
}

typedef struct {
    double mains_hz, harmonic, bpm;
} Fold;

static bool is_within(Fold fold, double bpm) {
    return fabs(bpm - fold.bpm) < 60 * MAINS_WANDER_HZ * fold.harmonic;
}

// A heart that only passes through the hum's rate is no hum.
static bool stays_within(Fold fold, const Vitals *whole) {
    double rated = 0;
    double within = 0;
    for (size_t i = 0; whole != NULL && i < whole->series.count; i++) {
        rated += isfinite(whole->series.items[i].hr_bpm) ? 1 : 0;
        within += is_within(fold, whole->series.items[i].hr_bpm);
    }
    return within >= HUM_STEADINESS * rated;
}

// The hum that the sample rate folds onto the rate that was found; all zeros if none.
static Fold find_fold(const Evidence *evidence) {
    const VitalsFacts *vitals = evidence->vitals;
    if (evidence->front->signal != SIGNAL_BASEBAND || vitals == NULL) {
        return (Fold){0};
    }
    for (int harmonic = 1; harmonic <= HUM_HARMONICS; harmonic++) {
        for (size_t i = 0; i < COUNT_OF(MAINS_HZ); i++) {
            Fold fold = {
                MAINS_HZ[i], harmonic,
                60 * fabs(remainder(harmonic * MAINS_HZ[i], evidence->front->info->rate_hz))};
            if (is_within(fold, vitals->heart_rate_bpm) && stays_within(fold, vitals->whole)) {
                return fold;
            }
        }
    }
    return (Fold){0};
}

bool is_rate_of_hum(const Evidence *evidence) {
    return find_fold(evidence).mains_hz > 0;
}

void diagnose_hum(const Evidence *evidence, Warnings *warnings) {
    Fold fold = find_fold(evidence);
    if (fold.mains_hz > 0) {
        warnings_add(
            warnings, WARNING_MAINS_ALIAS,
            "sampling at %.4g Hz folds the %s of %g Hz mains to %.0f a minute, which is the "
            "rate that was found, so none is given: sample by a timer at %g Hz, and shield "
            "the sensor from lamps and mains leads",
            evidence->front->info->rate_hz, fold.harmonic > 1 ? "flicker" : "hum", fold.mains_hz,
            fold.bpm, 2 * fold.mains_hz);
    }
}
