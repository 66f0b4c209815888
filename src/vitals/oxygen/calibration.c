#include "vitals/oxygen/calibration.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A log's readings are averages of about this long. Closer ones repeat each other, and leaving out
// only one of them would flatter the curve.
#define LOG_POINT_S 10.0
// An oximeter shows whole points and wavers by one, and R of a steady finger by a few percent.
#define LEAST_SPO2_SPAN_PCT 3.0
#define LEAST_RATIO_SPAN 0.05
// A parabola needs this many points, and this share of the line's error or less, not to be chance.
#define LEAST_POINTS_FOR_PARABOLA 8
#define PARABOLA_ERROR_SHARE 0.9
// A line that is this close leaves nothing to improve.
#define NEGLIGIBLE_ERROR_PCT 0.1
// About twice the RMS error that makers state for their oximeters.
#define POOR_ERROR_PCT 4.0
// A point with this leverage alone decides part of the curve, so the others cannot predict it.
#define FULL_LEVERAGE 0.999999

bool calibration_add_log(CalibrationPoints *points, const Series *series, const ReadingList *log,
                         double *lag_s) {
    Agreement pairs;
    bool is_done = agreement_pair_ratio(series, log, &pairs);
    *lag_s = pairs.lag_s;
    for (size_t first = 0, end = 0; is_done && first < pairs.count; first = end) {
        CalibrationPoint sum = {0};
        for (; end < pairs.count &&
               fabs(pairs.items[end].time_s - pairs.items[first].time_s) < LOG_POINT_S;
             end++) {
            sum.ratio_r += pairs.items[end].ours;
            sum.spo2_pct += pairs.items[end].reference;
        }
        double count = (double)(end - first);
        is_done = array_push(points, (CalibrationPoint){sum.ratio_r / count, sum.spo2_pct / count});
    }
    free(pairs.items);
    return is_done;
}

typedef struct {
    double terms[CURVE_TERMS];
} Polynomial;

static double evaluate(const Polynomial *polynomial, double x) {
    return polynomial->terms[0] + (polynomial->terms[1] + polynomial->terms[2] * x) * x;
}

static double inner_product(const CalibrationPoints *points, const Polynomial *one,
                            const Polynomial *other) {
    double sum = 0;
    for (size_t i = 0; i < points->count; i++) {
        sum += evaluate(one, points->items[i].ratio_r) * evaluate(other, points->items[i].ratio_r);
    }
    return sum;
}

static void add_multiple(Polynomial *sum, double factor, Polynomial added) {
    for (size_t term = 0; term < CURVE_TERMS; term++) {
        sum->terms[term] += factor * added.terms[term];
    }
}

typedef struct {
    Polynomial polynomial;
    double left_out_error_pct;
} Fit;

// Least squares on polynomials that are orthogonal over the points. Those also give each point's
// leverage, and from it the error of the fit without that point, with no need to fit again.
static Fit fit_terms(const CalibrationPoints *points, size_t term_count) {
    Polynomial basis[CURVE_TERMS] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    double norms[CURVE_TERMS];
    Fit fit = {0};
    for (size_t k = 0; k < term_count; k++) {
        for (size_t j = 0; j < k; j++) {
            add_multiple(&basis[k], -inner_product(points, &basis[k], &basis[j]) / norms[j],
                         basis[j]);
        }
        norms[k] = inner_product(points, &basis[k], &basis[k]);
        double sum = 0;
        for (size_t i = 0; i < points->count; i++) {
            sum += points->items[i].spo2_pct * evaluate(&basis[k], points->items[i].ratio_r);
        }
        add_multiple(&fit.polynomial, sum / norms[k], basis[k]);
    }
    double squares = 0;
    for (size_t i = 0; i < points->count; i++) {
        CalibrationPoint point = points->items[i];
        double leverage = 0;
        for (size_t k = 0; k < term_count; k++) {
            leverage += pow(evaluate(&basis[k], point.ratio_r), 2) / norms[k];
        }
        double residual = point.spo2_pct - evaluate(&fit.polynomial, point.ratio_r);
        squares += leverage < FULL_LEVERAGE ? pow(residual / (1 - leverage), 2) : NAN;
    }
    fit.left_out_error_pct = sqrt(squares / (double)points->count);
    return fit;
}

static bool falls_throughout(const Fit *fit, const double range[2]) {
    const double *terms = fit->polynomial.terms;
    return terms[1] + 2 * terms[2] * range[0] < 0 && terms[1] + 2 * terms[2] * range[1] < 0;
}

static Fit choose_fit(const CalibrationPoints *points, const double range[2]) {
    Fit line = fit_terms(points, 2);
    if (points->count < LEAST_POINTS_FOR_PARABOLA ||
        line.left_out_error_pct < NEGLIGIBLE_ERROR_PCT) {
        return line;
    }
    Fit parabola = fit_terms(points, 3);
    bool is_better = parabola.left_out_error_pct < PARABOLA_ERROR_SHARE * line.left_out_error_pct;
    return is_better && falls_throughout(&parabola, range) ? parabola : line;
}

static void widen(double range[2], double value) {
    range[0] = fmin(range[0], value);
    range[1] = fmax(range[1], value);
}

static bool check_spread(const Calibration *calibration, Error *error) {
    const double *spo2 = calibration->spo2_range_pct;
    const double *ratio = calibration->ratio_range;
    if (calibration->reading_count < 2) {
        return fail(error,
                    "a slope needs two readings with an R, and there %s: give captures at rest "
                    "and at the low point of a breath-hold",
                    calibration->reading_count == 0 ? "is none" : "is one");
    }
    if (spo2[1] - spo2[0] < LEAST_SPO2_SPAN_PCT) {
        return fail(error,
                    "the readings, %.1f to %.1f %%, are too close together to give a slope: add "
                    "one that differs by %.0f points or more, as late in a breath-hold",
                    spo2[0], spo2[1], LEAST_SPO2_SPAN_PCT);
    }
    if (ratio[1] - ratio[0] < LEAST_RATIO_SPAN * ratio[0]) {
        return fail(error,
                    "the values of R, %.3f to %.3f, are too close together to give a slope: check "
                    "that each reading was taken during its capture",
                    ratio[0], ratio[1]);
    }
    return true;
}

static void warn_of_fit(const Fit *fit, const Calibration *calibration, Warnings *warnings) {
    if (!falls_throughout(fit, calibration->ratio_range)) {
        warnings_add(warnings, WARNING_SWAPPED,
                     "SpO2 would rise with R, which it does not in blood: check that red and IR "
                     "are not swapped, and that each reading belongs to its capture");
    }
    if (isnan(fit->left_out_error_pct)) {
        warnings_add(warnings, WARNING_TOO_SHORT,
                     "the line needs every reading, so its error is unknown: add readings at "
                     "other saturations");
    } else if (fit->left_out_error_pct > POOR_ERROR_PCT) {
        warnings_add(warnings, WARNING_OUT_OF_RANGE,
                     "the curve misses its own readings by %.1f points: keep the finger "
                     "still and in one place, and add readings",
                     fit->left_out_error_pct);
    }
    if (calibration->spo2_range_pct[0] < LOWEST_RELIABLE_SPO2_PCT) {
        warnings_add(
            warnings, WARNING_OUT_OF_RANGE,
            "some readings are under 70 %%, where no oximeter is reliable: leave them out");
    }
}

bool calibration_fit(const CalibrationPoints *points, const VitalsOptions *options, Curve *curve,
                     Warnings *warnings, Error *error) {
    Calibration calibration = {
        .ratio = options->ratio,
        .wavelengths_nm = {options->wavelengths_nm[LED_RED], options->wavelengths_nm[LED_IR]},
        .ratio_range = {INFINITY, -INFINITY},
        .spo2_range_pct = {INFINITY, -INFINITY},
        .reading_count = points->count,
    };
    for (size_t i = 0; i < points->count; i++) {
        widen(calibration.ratio_range, points->items[i].ratio_r);
        widen(calibration.spo2_range_pct, points->items[i].spo2_pct);
    }
    if (!check_spread(&calibration, error)) {
        return false;
    }
    Fit fit = choose_fit(points, calibration.ratio_range);
    warn_of_fit(&fit, &calibration, warnings);
    calibration.left_out_error_pct = fit.left_out_error_pct;
    *curve = (Curve){.kind = CURVE_CALIBRATED, .calibration = calibration};
    memcpy(curve->terms, fit.polynomial.terms, sizeof curve->terms);
    return true;
}
