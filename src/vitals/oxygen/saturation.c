#include "vitals/oxygen/saturation.h"

#include "dsp/stats.h"
#include "vitals/oxygen/desaturation.h"

#include <math.h>

// An oximeter is good to 2 or 3 points, so up to here a reading is simply taken as 100 %.
#define HIGHEST_PLAUSIBLE_PCT 103.0
// R scatters about the readings of a calibration, so its range is widened by this share each way.
#define RANGE_MARGIN 0.05
// Fewer seconds out of range than this are scatter.
#define LEAST_OUTSIDE_S 5.0
// The lowest of many seconds is picked by their noise, so a noisier second than this does not
// count.
#define MOST_LOWEST_ERROR_PCT 1.0

static bool is_outside_calibration(const Curve *curve, double ratio_r) {
    const double *range = curve->calibration.ratio_range;
    return curve->kind == CURVE_CALIBRATED &&
           (ratio_r < range[0] * (1 - RANGE_MARGIN) || ratio_r > range[1] * (1 + RANGE_MARGIN));
}

static Doubt convert(const VitalsOptions *options, double ratio_r, double *spo2_pct) {
    double exact = curve_spo2_pct(&options->curve, options->wavelengths_nm, ratio_r);
    *spo2_pct = clamp(exact, 0, 100);
    if (is_outside_calibration(&options->curve, ratio_r)) {
        return DOUBT_UNCALIBRATED;
    }
    return exact < LOWEST_RELIABLE_SPO2_PCT ? DOUBT_TOO_LOW
           : exact > HIGHEST_PLAUSIBLE_PCT  ? DOUBT_TOO_HIGH
                                            : DOUBT_NONE;
}

static bool convert_all(const VitalsOptions *options, Vitals *vitals) {
    Doubt overall = convert(options, vitals->ratio_r, &vitals->spo2_pct);
    for (size_t i = 0; i < vitals->series.count; i++) {
        Second *second = &vitals->series.items[i];
        Doubt doubt = convert(options, second->ratio_r, &second->spo2_pct);
        if (!(second->spo2_error_pct > MOST_LOWEST_ERROR_PCT) &&
            !(second->spo2_pct >= vitals->lowest_spo2_pct) && !isnan(second->spo2_pct)) {
            vitals->lowest_spo2_pct = second->spo2_pct;
        }
        Span span = {second->time_s, second->time_s + (i + 1 < vitals->series.count)};
        if (doubt != DOUBT_NONE && !spans_add(&vitals->doubted[doubt], span, 1)) {
            return false;
        }
    }
    for (Doubt doubt = 0; doubt < DOUBT_NONE; doubt++) {
        vitals->oxygen.is_doubted[doubt] =
            doubt == overall || spans_total_s(&vitals->doubted[doubt]) >= LEAST_OUTSIDE_S;
    }
    return true;
}

bool saturation_read(const VitalsOptions *options, double volume_ratio, Vitals *vitals) {
    OxygenFacts *facts = &vitals->oxygen;
    facts->is_converted = true;
    if (!desaturation_find(options, volume_ratio, &vitals->series, &vitals->dips, &facts->swap)) {
        return false;
    }
    // With a short red wavelength, an R that suggests a swap can be a real and readable saturation.
    double spo2_pct = curve_spo2_pct(&options->curve, options->wavelengths_nm, vitals->ratio_r);
    bool is_swapped = facts->swap == SWAP_SEEN ||
                      (facts->swap == SWAP_SUSPECTED && spo2_pct < LOWEST_RELIABLE_SPO2_PCT);
    return !curve_fits_options(options) || is_swapped || facts->has_ratio_jumps ||
           convert_all(options, vitals);
}
