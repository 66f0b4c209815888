#include "vitals/oxygen/curve.h"

#include "base/text.h"
#include "dsp/stats.h"
#include "vitals/oxygen/haemoglobin.h"

#include <math.h>

// The standard rule, and the LEDs that it is for.
#define STANDARD_INTERCEPT_PCT 110.0
#define STANDARD_SLOPE_PCT 25.0
static const double STANDARD_NM[LED_COUNT] = {660, 940};

static bool is_standard_pair(const double wavelengths_nm[LED_COUNT]) {
    return wavelengths_nm[LED_RED] == STANDARD_NM[LED_RED] &&
           wavelengths_nm[LED_IR] == STANDARD_NM[LED_IR];
}

static double beer_lambert_saturation(const double wavelengths_nm[LED_COUNT], double ratio_r) {
    Extinction red = haemoglobin_extinction(wavelengths_nm[LED_RED]);
    Extinction ir = haemoglobin_extinction(wavelengths_nm[LED_IR]);
    return (red.reduced - ir.reduced * ratio_r) /
           (red.reduced - red.oxygenated + (ir.oxygenated - ir.reduced) * ratio_r);
}

static double blood_extinction(double wavelength_nm, double saturation) {
    Extinction extinction = haemoglobin_extinction(wavelength_nm);
    return extinction.reduced + saturation * (extinction.oxygenated - extinction.reduced);
}

// The R that the same blood gives under another pair of LEDs.
static double carry_ratio(double ratio_r, const double from_nm[LED_COUNT],
                          const double to_nm[LED_COUNT]) {
    double saturation = beer_lambert_saturation(from_nm, ratio_r);
    return blood_extinction(to_nm[LED_RED], saturation) /
           blood_extinction(to_nm[LED_IR], saturation);
}

// A parabola turns back beyond its readings, so outside them it goes on along its tangent.
static double polynomial_spo2_pct(const Curve *curve, double ratio_r) {
    const double *terms = curve->terms;
    const double *range = curve->calibration.ratio_range;
    double inside = clamp(ratio_r, range[0], range[1]);
    double slope = terms[1] + 2 * terms[2] * inside;
    return terms[0] + (terms[1] + terms[2] * inside) * inside + slope * (ratio_r - inside);
}

double curve_input_ratio(const Curve *curve, const double wavelengths_nm[LED_COUNT],
                         double ratio_r) {
    return curve->kind == CURVE_STANDARD && !is_standard_pair(wavelengths_nm)
               ? carry_ratio(ratio_r, wavelengths_nm, STANDARD_NM)
               : ratio_r;
}

double curve_spo2_pct(const Curve *curve, const double wavelengths_nm[LED_COUNT], double ratio_r) {
    switch (curve->kind) {
    case CURVE_STANDARD:
        return STANDARD_INTERCEPT_PCT -
               STANDARD_SLOPE_PCT * curve_input_ratio(curve, wavelengths_nm, ratio_r);
    case CURVE_BEER_LAMBERT:
        return 100 * beer_lambert_saturation(wavelengths_nm, ratio_r);
    default:
        return polynomial_spo2_pct(curve, ratio_r);
    }
}

double curve_standard_ratio(const double wavelengths_nm[LED_COUNT], double spo2_pct) {
    return carry_ratio((STANDARD_INTERCEPT_PCT - spo2_pct) / STANDARD_SLOPE_PCT, STANDARD_NM,
                       wavelengths_nm);
}

void curve_append_formula(const Curve *curve, char *text, size_t size) {
    const double *terms = curve->terms;
    text_append(text, size, "%.5g %c %.4g R", terms[0], terms[1] < 0 ? '-' : '+', fabs(terms[1]));
    if (terms[2] != 0) {
        text_append(text, size, " %c %.4g R^2", terms[2] < 0 ? '-' : '+', fabs(terms[2]));
    }
}

void curve_describe(const Curve *curve, const double wavelengths_nm[LED_COUNT], char *text,
                    size_t size) {
    static const char *const OPENINGS[] = {
        [CURVE_STANDARD] = "standard curve, 110 - 25 R",
        [CURVE_BEER_LAMBERT] = "Beer-Lambert curve",
        [CURVE_LINEAR] = "linear curve, ",
        [CURVE_CALIBRATED] = "calibrated curve, ",
    };
    text_copy(text, size, OPENINGS[curve->kind]);
    if (curve->kind == CURVE_STANDARD || curve->kind == CURVE_BEER_LAMBERT) {
        bool is_carried = curve->kind == CURVE_STANDARD && !is_standard_pair(wavelengths_nm);
        text_append(text, size, ", %s %g and %g nm",
                    is_carried ? "with R carried over from" : "for", wavelengths_nm[LED_RED],
                    wavelengths_nm[LED_IR]);
        return;
    }
    curve_append_formula(curve, text, size);
    if (curve->kind == CURVE_CALIBRATED) {
        const Calibration *calibration = &curve->calibration;
        text_append(text, size, ", from %zu readings of %.0f to %.0f %%",
                    calibration->reading_count, calibration->spo2_range_pct[0],
                    calibration->spo2_range_pct[1]);
        if (isfinite(calibration->left_out_error_pct)) {
            text_append(text, size, ", leave-one-out error %.1f points",
                        calibration->left_out_error_pct);
        }
    }
}
