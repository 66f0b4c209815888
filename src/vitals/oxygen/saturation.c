#include "vitals/oxygen/saturation.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// Swapped LEDs turn a healthy R of 0.4 to 0.65 into 1.5 and more. At 660 nm a real R reaches 1.3
// only at 70 %.
#define SWAPPED_RATIO 1.5
// A shorter red wavelength raises a healthy R; it is no sign of a swap while it means this much.
#define HEALTHY_SPO2_PCT 92.0
// A breath-hold raises R for a while, a swap throughout: this share of lower seconds clears it.
#define HEALTHY_SHARE 0.1
// An oximeter is good to 2 or 3 points, so up to here a reading is simply taken as 100 %.
#define HIGHEST_PLAUSIBLE_PCT 103.0
// R scatters about the readings of a calibration, so its range is widened by this share each way.
#define RANGE_MARGIN 0.05
// Fewer seconds out of range than this are scatter.
#define LEAST_OUTSIDE_S 5.0

static bool looks_swapped(const VitalsOptions *options, const Vitals *vitals) {
    double limit =
        fmax(SWAPPED_RATIO, curve_standard_ratio(options->wavelengths_nm, HEALTHY_SPO2_PCT));
    size_t known = 0;
    size_t healthy = 0;
    for (size_t i = 0; i < vitals->series.count; i++) {
        known += vitals->series.items[i].ratio_r > 0;
        healthy += vitals->series.items[i].ratio_r < limit;
    }
    return options->ratio != RATIO_LOG_LEVEL && vitals->ratio_r > limit &&
           (double)healthy <= HEALTHY_SHARE * (double)known;
}

static bool is_outside_calibration(const Curve *curve, double ratio_r) {
    const double *range = curve->calibration.ratio_range;
    return curve->kind == CURVE_CALIBRATED &&
           (ratio_r < range[0] * (1 - RANGE_MARGIN) || ratio_r > range[1] * (1 + RANGE_MARGIN));
}

typedef enum { DOUBT_TOO_LOW, DOUBT_TOO_HIGH, DOUBT_UNCALIBRATED, DOUBT_NONE } Doubt;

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

static void warn_of_doubt(const VitalsOptions *options, Doubt doubt, const SpanList *spans,
                          Warnings *warnings) {
    char times[WARNING_MESSAGE_SIZE / 2] = "over the capture";
    if (spans->count > 0) {
        spans_describe(spans, times, sizeof times);
    }
    if (doubt == DOUBT_UNCALIBRATED) {
        const double *range = options->curve.calibration.ratio_range;
        warnings_add(warnings, WARNING_OUT_OF_RANGE,
                     "R lies outside the calibrated range of %.2f to %.2f %s, so SpO2 is "
                     "extrapolated there: calibrate with readings that cover it",
                     range[0], range[1], times);
        return;
    }
    warnings_add(warnings, WARNING_OUT_OF_RANGE,
                 "%s %s: go by R and the trend, check that the LEDs are of %g and %g nm "
                 "(--wavelengths), or fit a curve with pulselock calibrate",
                 doubt == DOUBT_TOO_LOW ? "SpO2 is under 70 %, where no curve is reliable,"
                                        : "the curve gives well over 100 %, shown as 100,",
                 times, options->wavelengths_nm[LED_RED], options->wavelengths_nm[LED_IR]);
}

static bool convert_all(const VitalsOptions *options, Vitals *vitals, Warnings *warnings) {
    Doubt overall = convert(options, vitals->ratio_r, &vitals->spo2_pct);
    SpanList doubted[DOUBT_NONE] = {{0}};
    bool is_done = true;
    for (size_t i = 0; i < vitals->series.count && is_done; i++) {
        Second *second = &vitals->series.items[i];
        Doubt doubt = convert(options, second->ratio_r, &second->spo2_pct);
        Span span = {second->time_s, second->time_s + (i + 1 < vitals->series.count)};
        is_done = doubt == DOUBT_NONE || spans_add(&doubted[doubt], span, 1);
    }
    for (Doubt doubt = 0; doubt < DOUBT_NONE; doubt++) {
        if (doubt == overall || spans_total_s(&doubted[doubt]) >= LEAST_OUTSIDE_S) {
            warn_of_doubt(options, doubt, &doubted[doubt], warnings);
        }
        free(doubted[doubt].items);
    }
    return is_done;
}

static bool curve_fits_options(const VitalsOptions *options) {
    const Calibration *fit = &options->curve.calibration;
    return options->curve.kind != CURVE_CALIBRATED ||
           (fit->ratio == options->ratio &&
            fit->wavelengths_nm[LED_RED] == options->wavelengths_nm[LED_RED] &&
            fit->wavelengths_nm[LED_IR] == options->wavelengths_nm[LED_IR]);
}

bool saturation_read(const VitalsOptions *options, Vitals *vitals, Warnings *warnings) {
    if (options->ratio == RATIO_LOG_LEVEL) {
        warnings_add(warnings, WARNING_GAIN_DEPENDENT,
                     "R by log-level changes with the amplifier's gain and the signal's unit, and "
                     "so does its SpO2: give levels in volts, and compare with --ratio robust");
    }
    if (!curve_fits_options(options)) {
        const Calibration *fit = &options->curve.calibration;
        warnings_add(warnings, WARNING_OUT_OF_RANGE,
                     "the curve was fitted with --ratio %s and --wavelengths %g,%g and gives no "
                     "SpO2 with others: leave those options out, or calibrate again",
                     ratio_name(fit->ratio), fit->wavelengths_nm[LED_RED],
                     fit->wavelengths_nm[LED_IR]);
        return true;
    }
    if (looks_swapped(options, vitals)) {
        warnings_add(warnings, WARNING_SWAPPED,
                     "the pulse is %.1f times as deep in red as in IR throughout, so unless the "
                     "saturation is really low, red and IR are swapped: exchange the LEDs' leads, "
                     "the order of --carriers, or the columns with --red and --ir",
                     vitals->ratio_r);
        // With a short red wavelength the same R can be a real and readable saturation.
        if (curve_spo2_pct(&options->curve, options->wavelengths_nm, vitals->ratio_r) <
            LOWEST_RELIABLE_SPO2_PCT) {
            return true;
        }
    }
    return convert_all(options, vitals, warnings);
}
