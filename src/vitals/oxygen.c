#include "vitals/oxygen.h"

#include "dsp/stats.h"
#include "vitals/saturation.h"
#include "vitals/trend.h"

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
#define MOST_RATIO_ERROR 0.2
// The interquartile range of a normal distribution, in standard deviations.
#define QUARTILES_APART 1.349

typedef enum { DEPTH_OF_RED = LED_RED, DEPTH_OF_IR = LED_IR, RATIO_OF_BEAT } Quantity;

typedef struct {
    const BeatList *beats;
    const BeatDepth *depths;
    float *values; // room for one for each beat
} Measured;

// The mean of the middle half, which is steadier than a median and as deaf to stray beats.
typedef struct {
    double value, standard_error;
} Typical;

static Typical find_typical(const Measured *measured, Quantity quantity, size_t first, size_t end) {
    float *values = measured->values;
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        const BeatDepth *depth = &measured->depths[i];
        float value = quantity == RATIO_OF_BEAT ? depth->ratio_r : depth->depth[quantity];
        if (measured->beats->items[i].good && !isnan(value)) {
            values[count++] = (float)clamp(value, -2 * MOST_RATIO, 2 * MOST_RATIO);
        }
    }
    if (count == 0) {
        return (Typical){NAN, NAN};
    }
    double low = stats_quantile(values, count, 0.25);
    double high = stats_quantile(values, count, 0.75);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += clamp(values[i], low, high);
    }
    return (Typical){sum / (double)count, (high - low) / QUARTILES_APART / sqrt((double)count)};
}

static double find_ratio(const Measured *measured, size_t first, size_t end) {
    Typical ratio = find_typical(measured, RATIO_OF_BEAT, first, end);
    bool is_clear = ratio.value >= LEAST_RATIO && ratio.value <= MOST_RATIO &&
                    ratio.standard_error <= MOST_RATIO_ERROR * ratio.value;
    return is_clear ? ratio.value : NAN;
}

// Perfusion is by custom that of IR, which saturation hardly changes.
static double find_perfusion_pct(const Light *light, const Measured *measured, size_t first,
                                 size_t end) {
    Quantity depth = light->led_count == LED_COUNT ? DEPTH_OF_IR : DEPTH_OF_RED;
    double share = fabs(find_typical(measured, depth, first, end).value);
    return share <= DEEPEST_PULSE ? 100 * share : NAN;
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

static void fill_seconds(const Light *light, const Measured *measured, Series *series) {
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
        series->items[i].perfusion_pct = find_perfusion_pct(light, measured, first, end);
        series->items[i].ratio_r = find_ratio(measured, first, end);
    }
}

static bool read_ratio(const Measured *measured, const VitalsOptions *options, double volume_ratio,
                       Vitals *vitals, Warnings *warnings) {
    BeatList *beats = &vitals->pulse.beats;
    for (size_t i = 0; i < beats->count; i++) {
        double ratio_r = measured->depths[i].ratio_r;
        beats->items[i].ratio_r = beats->items[i].good && isfinite(ratio_r) ? ratio_r : NAN;
    }
    vitals->ratio_r = find_ratio(measured, 0, beats->count);
    if (isnan(vitals->ratio_r)) {
        warnings_add(warnings, WARNING_NO_RATIO, "%s",
                     options->ratio == RATIO_LOG_LEVEL
                         ? "log-level gives no R unless both levels are well above 1 V or well "
                           "below it: change the gain, or use --ratio robust"
                         : "the beats do not show clearly in both red and IR, so there is no R or "
                           "SpO2: check that both LEDs are lit and shine through the finger");
    }
    trend_follow(&vitals->series);
    return saturation_read(options, vitals, warnings) &&
           dips_find(&vitals->series, volume_ratio, &vitals->dips);
}

static bool read_measured(const Light *light, const Measured *measured,
                          const VitalsOptions *options, Vitals *vitals, Warnings *warnings) {
    size_t count = measured->beats->count;
    double red = fabs(find_typical(measured, DEPTH_OF_RED, 0, count).value);
    double ir = fabs(find_typical(measured, DEPTH_OF_IR, 0, count).value);
    if (light->led_count < LED_COUNT) {
        warnings_add(warnings, WARNING_ONE_LED,
                     "there is one pulse wave, and R, SpO2 and the trend need two: capture red and "
                     "IR, or name their columns with --red and --ir");
    }
    if (red > DEEPEST_PULSE || ir > DEEPEST_PULSE) {
        warnings_add(warnings, WARNING_NO_DC,
                     "the wave has lost its steady level, as after AC coupling or a high-pass "
                     "filter, so there is no perfusion, R, SpO2 or trend: capture it DC-coupled");
        return true;
    }
    vitals->perfusion_pct = find_perfusion_pct(light, measured, 0, count);
    fill_seconds(light, measured, &vitals->series);
    if (light->led_count < LED_COUNT) {
        return true;
    }
    return read_ratio(measured, options, red / ir, vitals, warnings);
}

static bool has_good_beat(const BeatList *beats) {
    for (size_t i = 0; i < beats->count; i++) {
        if (beats->items[i].good) {
            return true;
        }
    }
    return false;
}

bool oxygen_read(const Light *light, const VitalsOptions *options, Vitals *vitals,
                 Warnings *warnings) {
    const BeatList *beats = &vitals->pulse.beats;
    if (!has_good_beat(beats)) {
        return true; // the search for beats has said why
    }
    BeatDepth *depths = calloc(beats->count, sizeof *depths);
    Measured measured = {beats, depths, calloc(beats->count, sizeof *measured.values)};
    bool is_done = depths != NULL && measured.values != NULL;
    if (is_done) {
        ratio_measure(light, &vitals->pulse, options->ratio, depths);
        is_done = read_measured(light, &measured, options, vitals, warnings);
    }
    free(depths);
    free(measured.values);
    return is_done;
}
