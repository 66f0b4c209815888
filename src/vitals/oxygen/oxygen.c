#include "vitals/oxygen/oxygen.h"

#include "dsp/stats.h"
#include "vitals/oxygen/saturation.h"
#include "vitals/oxygen/trend.h"

#include <math.h>
#include <stdlib.h>

// No finger's pulse is a larger share of its light: the level has been taken away.
#define DEEPEST_PULSE 0.25
// Each second's R and perfusion come from the beats this far to either side, like its heart rate.
#define REACH_S 4.0
// Outside these one LED shows no pulse to speak of.
#define LEAST_RATIO 0.05
#define MOST_RATIO 20.0
// R is withheld when its beats scatter so much that its standard error is a larger share of it.
#define MOST_RATIO_ERROR 0.15
// The interquartile range of a normal distribution, in standard deviations.
#define QUARTILES_APART 1.349
// Tukey's fence: a beat this far beyond a quartile is a stray.
#define FENCE_QUARTILE_RANGES 1.5
// One beat alone shows no scatter to judge it by.
#define LEAST_BEATS 2

typedef struct {
    const BeatList *beats;
    const BeatDepth *depths;
    float *values; // room for one for each beat
    Led perfused;  // whose depth is the perfusion
} Measured;

static double median_depth(const Measured *measured, Led led, size_t first, size_t end) {
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        if (!isnan(measured->depths[i].depth[led])) {
            measured->values[count++] = (float)fmin(measured->depths[i].depth[led], 1);
        }
    }
    return stats_median(measured->values, count);
}

static bool has_ratio(const BeatDepth *depth) {
    return isfinite(depth->ratio_r) && isfinite(depth->weight);
}

// Red's terms summed over IR's, which noise does not bias as it does a mean of ratios. A stray beat
// counts as if it lay at the fence around the others.
static double pooled_ratio(const Measured *measured, size_t first, size_t end) {
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        if (has_ratio(&measured->depths[i])) {
            measured->values[count++] = measured->depths[i].ratio_r;
        }
    }
    double low = stats_quantile(measured->values, count, 0.25);
    double high = stats_quantile(measured->values, count, 0.75);
    double fence = FENCE_QUARTILE_RANGES * (high - low);
    double sum = 0;
    double total = 0;
    for (size_t i = first; i < end; i++) {
        const BeatDepth *depth = &measured->depths[i];
        if (has_ratio(depth)) {
            sum += depth->weight * clamp(depth->ratio_r, low - fence, high + fence);
            total += depth->weight;
        }
    }
    double ratio_r = sum / total;
    double standard_error = (high - low) / QUARTILES_APART / sqrt((double)count);
    bool is_clear = count >= LEAST_BEATS && ratio_r >= LEAST_RATIO && ratio_r <= MOST_RATIO &&
                    standard_error <= MOST_RATIO_ERROR * ratio_r;
    return is_clear ? ratio_r : NAN;
}

static double find_perfusion_pct(const Measured *measured, size_t first, size_t end) {
    double depth = median_depth(measured, measured->perfused, first, end);
    return depth <= DEEPEST_PULSE ? 100 * depth : NAN;
}

// The times around a second from which its beats may come: they stop at a bad stretch.
static Span good_reach(const Series *series, size_t index) {
    const Second *seconds = series->items;
    Span reach = {seconds[index].time_s - REACH_S, seconds[index].time_s + REACH_S};
    for (size_t away = (size_t)REACH_S; away > 0; away--) {
        if (index >= away && seconds[index - away].quality != QUALITY_GOOD) {
            reach.start_s = seconds[index - away].time_s;
        }
        if (index + away < series->count && seconds[index + away].quality != QUALITY_GOOD) {
            reach.end_s = seconds[index + away].time_s;
        }
    }
    return reach;
}

static void fill_seconds(const Measured *measured, Series *series) {
    const BeatList *beats = measured->beats;
    size_t first = 0;
    size_t end = 0;
    for (size_t i = 0; i < series->count; i++) {
        if (series->items[i].quality != QUALITY_GOOD) {
            continue;
        }
        Span reach = good_reach(series, i);
        while (first < beats->count && beats->items[first].time_s < reach.start_s) {
            first++;
        }
        while (end < beats->count && beats->items[end].time_s <= reach.end_s) {
            end++;
        }
        series->items[i].perfusion_pct = find_perfusion_pct(measured, first, end);
        series->items[i].ratio_r = pooled_ratio(measured, first, end);
    }
}

static bool read_ratio(const Measured *measured, const VitalsOptions *options, double volume_ratio,
                       Vitals *vitals, Warnings *warnings) {
    BeatList *beats = &vitals->pulse.beats;
    for (size_t i = 0; i < beats->count; i++) {
        beats->items[i].ratio_r =
            has_ratio(&measured->depths[i]) ? measured->depths[i].ratio_r : NAN;
    }
    vitals->ratio_r = pooled_ratio(measured, 0, beats->count);
    if (isnan(vitals->ratio_r)) {
        warnings_add(warnings, WARNING_NO_RATIO, "%s",
                     options->ratio == RATIO_LOG_LEVEL
                         ? "log-level gives no R unless both levels are well above 1 V or well "
                           "below it: change the gain, or use --ratio robust"
                         : "too few beats show clearly in both red and IR for an R or SpO2: keep "
                           "still, and check that both LEDs are lit and shine through the finger");
    }
    trend_follow(&vitals->series);
    return saturation_read(options, vitals, warnings) &&
           dips_find(&vitals->series, volume_ratio, &vitals->dips);
}

static void warn_of_no_level(double red_depth, double ir_depth, Warnings *warnings) {
    if (red_depth <= DEEPEST_PULSE || ir_depth <= DEEPEST_PULSE) {
        warnings_add(warnings, WARNING_NO_DC,
                     "the %s light has no steady level, so there is no perfusion, R, SpO2 or "
                     "trend: check that its LED is lit, and that it is captured DC-coupled",
                     led_name(red_depth > DEEPEST_PULSE ? LED_RED : LED_IR));
    } else {
        warnings_add(warnings, WARNING_NO_DC,
                     "the wave has lost its steady level, as after AC coupling or a high-pass "
                     "filter, so there is no perfusion, R, SpO2 or trend: capture it DC-coupled");
    }
}

static bool read_measured(const Light *light, Measured *measured, const VitalsOptions *options,
                          Vitals *vitals, Warnings *warnings) {
    size_t count = measured->beats->count;
    double red = median_depth(measured, LED_RED, 0, count);
    double ir = median_depth(measured, LED_IR, 0, count);
    if (light->led_count < LED_COUNT) {
        warnings_add(warnings, WARNING_ONE_LED,
                     "there is one pulse wave, and R, SpO2 and the trend need two: capture red and "
                     "IR, or name their columns with --red and --ir");
    }
    if (red > DEEPEST_PULSE || ir > DEEPEST_PULSE) {
        warn_of_no_level(red, ir, warnings);
        return true;
    }
    // By custom that of IR, which saturation hardly changes, if it shows a pulse.
    measured->perfused = isnan(ir) || red > MOST_RATIO * ir ? LED_RED : LED_IR;
    vitals->perfusion_pct = find_perfusion_pct(measured, 0, count);
    fill_seconds(measured, &vitals->series);
    if (light->led_count < LED_COUNT) {
        if (isnan(vitals->perfusion_pct)) {
            warnings_add(warnings, WARNING_NO_RATIO,
                         "no beat is clean enough to give the perfusion: keep the hand still");
        }
        return true;
    }
    return read_ratio(measured, options, red / ir, vitals, warnings);
}

bool oxygen_read(const Light *light, const VitalsOptions *options, Vitals *vitals,
                 Warnings *warnings) {
    const BeatList *beats = &vitals->pulse.beats;
    if (beats->count == 0) {
        return true; // the search for beats has said why
    }
    BeatDepth *depths = calloc(beats->count, sizeof *depths);
    Measured measured = {beats, depths, .values = calloc(beats->count, sizeof(float))};
    bool is_done = depths != NULL && measured.values != NULL;
    if (is_done) {
        ratio_measure(light, &vitals->pulse, options->ratio, depths);
        is_done = read_measured(light, &measured, options, vitals, warnings);
    }
    free(depths);
    free(measured.values);
    return is_done;
}
