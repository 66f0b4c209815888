#include "vitals/oxygen/desaturation.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// Swapped LEDs turn a healthy R of 0.4 to 0.65 into 1.5 and more. At 660 nm a real R reaches 1.3
// only at 70 %.
#define SWAPPED_RATIO 1.5
// A shorter red wavelength raises a healthy R; it is no sign of a swap while it means this much.
#define HEALTHY_SPO2_PCT 92.0
// A breath-hold raises R for a while, a swap throughout: this quantile of R tells which.
#define HEALTHY_QUANTILE 0.1
// A reading that is upside down must be this healthy when it is turned over.
#define PLAUSIBLE_SPO2_PCT 88.0

bool curve_fits_options(const VitalsOptions *options) {
    const Calibration *fit = &options->curve.calibration;
    return options->curve.kind != CURVE_CALIBRATED ||
           (fit->ratio == options->ratio &&
            fit->wavelengths_nm[LED_RED] == options->wavelengths_nm[LED_RED] &&
            fit->wavelengths_nm[LED_IR] == options->wavelengths_nm[LED_IR]);
}

static double spo2_pct_of(const VitalsOptions *options, double ratio_r) {
    return curve_fits_options(options)
               ? curve_spo2_pct(&options->curve, options->wavelengths_nm, ratio_r)
               : NAN;
}

static void convert(const VitalsOptions *options, Series *series) {
    for (size_t i = 0; i < series->count; i++) {
        Second *second = &series->items[i];
        second->steady_spo2_pct = spo2_pct_of(options, second->steady_ratio_r);
        // An R from the levels is no second witness beside them.
        double error = options->ratio == RATIO_LOG_LEVEL ? NAN : second->ratio_error;
        second->spo2_error_pct =
            fabs(spo2_pct_of(options, second->steady_ratio_r + error) - second->steady_spo2_pct);
    }
}

// The seconds as they would be with red and IR exchanged.
static void mirror(const Series *series, Second *mirrored) {
    for (size_t i = 0; i < series->count; i++) {
        const Second *second = &series->items[i];
        mirrored[i] = *second;
        mirrored[i].steady_level[LED_RED] = second->steady_level[LED_IR];
        mirrored[i].steady_level[LED_IR] = second->steady_level[LED_RED];
        mirrored[i].trend_pct = 1e4 / (100 + second->trend_pct) - 100;
        mirrored[i].steady_ratio_r = 1 / second->steady_ratio_r;
        mirrored[i].ratio_error = second->ratio_error / pow(second->steady_ratio_r, 2);
    }
}

// The largest fall by R that has a breath-hold's shape: slowly down, and quickly up again. The top
// between two holds, and an overshoot, have the opposite one.
static double largest_hold_pct(const DipList *dips) {
    double largest = 0;
    for (size_t i = 0; i < dips->count; i++) {
        const Dip *dip = &dips->items[i];
        if (dip->nadir_s - dip->start_s >= dip->recovered_s - dip->nadir_s &&
            dip->spo2_fall_pct > largest) {
            largest = dip->spo2_fall_pct;
        }
    }
    return largest;
}

static double ratio_quantile(const Series *series, double fraction, float *scratch) {
    size_t count = 0;
    for (size_t i = 0; i < series->count; i++) {
        count = stats_append(scratch, count, series->items[i].ratio_r);
    }
    return stats_quantile(scratch, count, fraction);
}

static bool find_mirrored_hold(const VitalsOptions *options, double volume_ratio,
                               const Series *series, double *fall_pct) {
    Series mirrored = {calloc(series->count, sizeof(Second)), series->count, series->count};
    if (mirrored.items == NULL) {
        return false;
    }
    mirror(series, mirrored.items);
    convert(options, &mirrored);
    DipList dips;
    bool is_done = dips_find(&mirrored, 1 / volume_ratio, &dips);
    *fall_pct = largest_hold_pct(&dips);
    free(dips.items);
    free(mirrored.items);
    return is_done;
}

// At 624 nm a healthy R is near 1 either way round. A breath-hold tells, since it only goes down.
static bool judge_swap(const VitalsOptions *options, double volume_ratio, const Series *series,
                       const DipList *dips, float *scratch, Swap *swap) {
    const double *wavelengths_nm = options->wavelengths_nm;
    double usual_r = ratio_quantile(series, 0.5, scratch);
    double limit = fmax(SWAPPED_RATIO, curve_standard_ratio(wavelengths_nm, HEALTHY_SPO2_PCT));
    double upright_pct = largest_hold_pct(dips);
    double mirrored_pct = 0;
    if (1 / usual_r < curve_standard_ratio(wavelengths_nm, PLAUSIBLE_SPO2_PCT) &&
        !find_mirrored_hold(options, volume_ratio, series, &mirrored_pct)) {
        return false;
    }
    bool is_upright = upright_pct > 0 && spo2_pct_of(options, usual_r) >= LOWEST_RELIABLE_SPO2_PCT;
    bool is_high = ratio_quantile(series, HEALTHY_QUANTILE, scratch) > limit;
    *swap = mirrored_pct > upright_pct ? SWAP_SEEN
            : is_high && !is_upright   ? SWAP_SUSPECTED
                                       : SWAP_NONE;
    return true;
}

// The median of the seconds outside the dips.
static double resting_spo2_pct(const Series *series, const DipList *dips, float *scratch) {
    size_t count = 0;
    size_t next = 0;
    for (size_t i = 0; i < series->count; i++) {
        const Second *second = &series->items[i];
        next += next < dips->count && second->time_s >= dips->items[next].recovered_s;
        if (next == dips->count || second->time_s <= dips->items[next].start_s) {
            count = stats_append(scratch, count, second->steady_spo2_pct);
        }
    }
    return stats_median(scratch, count);
}

bool desaturation_find(const VitalsOptions *options, double volume_ratio, Series *series,
                       DipList *dips, Swap *swap) {
    *dips = (DipList){0};
    convert(options, series);
    float *scratch = calloc(series->count + 1, sizeof *scratch);
    bool is_done = scratch != NULL && dips_find(series, volume_ratio, dips) &&
                   (options->ratio == RATIO_LOG_LEVEL || *swap == SWAP_SEEN ||
                    judge_swap(options, volume_ratio, series, dips, scratch, swap));
    dips->count = *swap == SWAP_NONE ? dips->count : 0;
    double resting_pct =
        is_done && *swap == SWAP_NONE ? resting_spo2_pct(series, dips, scratch) : NAN;
    for (size_t i = 0; i < series->count; i++) {
        series->items[i].spo2_change_pct = series->items[i].steady_spo2_pct - resting_pct;
    }
    free(scratch);
    return is_done;
}
