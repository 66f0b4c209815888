#include "vitals/oxygen/trend.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// A Gaussian this wide leaves nothing of a 30 bpm pulse and 6 % of 15 breaths a minute, and
// still follows the 10 s in which a dip recovers.
#define SMOOTHING_SIGMA_S 1.5

enum {
    BLOCKS_PER_S = 4,
    BLOCK_SAMPLES = LIGHT_RATE_HZ / BLOCKS_PER_S,
    REACH_BLOCKS = 5 * BLOCKS_PER_S, // over three sigma
};

typedef struct {
    double mean[LED_COUNT];
    Quality quality;
} Block;

// The block that is centred on a time. Its means are NaN in a gap and outside the light.
static Block average_block(const Light *light, const Pulse *pulse, double time_s) {
    double half_s = 0.5 / BLOCKS_PER_S;
    Block block = {{NAN, NAN}, pulse_quality(pulse, time_s - half_s, time_s + half_s)};
    double count = (double)light->led[0].count;
    double start = ceil((time_s - half_s - light->start_s) * LIGHT_RATE_HZ);
    size_t first = (size_t)clamp(start, 0, count);
    size_t end = (size_t)clamp(start + BLOCK_SAMPLES, 0, count);
    for (size_t led = 0; led < light->led_count; led++) {
        block.mean[led] = stats_mean(light->led[led].items + first, end - first);
    }
    return block;
}

// Stays among blocks of the centre's quality, so that a bad stretch does not leak into a good one.
static double smooth(const Block *centre, size_t led, const double *weights) {
    double sum = centre->mean[led];
    double total = 1;
    for (ptrdiff_t step = -1; step <= 1; step += 2) {
        for (ptrdiff_t away = 1; away <= REACH_BLOCKS; away++) {
            const Block *block = centre + step * away;
            if (block->quality != centre->quality || isnan(block->mean[led])) {
                break;
            }
            sum += weights[away] * block->mean[led];
            total += weights[away];
        }
    }
    return sum / total;
}

// Divides the steps out of the blocks, and draws a straight line through each.
static void take_out_steps(Block *blocks, size_t count, double start_s, const StepList *steps) {
    double log_gain[LED_COUNT] = {0};
    size_t next = 0;
    for (size_t i = 0; i < count; i++) {
        double time_s = start_s + (double)i / BLOCKS_PER_S;
        for (; next < steps->count && steps->items[next].span.end_s < time_s; next++) {
            log_gain[LED_RED] += steps->items[next].log_size[LED_RED];
            log_gain[LED_IR] += steps->items[next].log_size[LED_IR];
        }
        const Step *step = next < steps->count ? &steps->items[next] : NULL;
        for (Led led = 0; led < LED_COUNT; led++) {
            double level = fabs(blocks[i].mean[led]);
            if (step != NULL && time_s >= step->span.start_s) {
                double share =
                    (time_s - step->span.start_s) / (step->span.end_s - step->span.start_s);
                level = exp(step->before[led] +
                            share * (step->after[led] - step->log_size[led] - step->before[led]));
            }
            blocks[i].mean[led] = level * exp(-log_gain[led]);
        }
    }
}

static void smooth_seconds(const Block *blocks, size_t led_count, bool is_steady, Series *series) {
    double weights[REACH_BLOCKS + 1];
    for (size_t away = 0; away <= REACH_BLOCKS; away++) {
        double sigmas = (double)away / BLOCKS_PER_S / SMOOTHING_SIGMA_S;
        weights[away] = exp(-0.5 * sigmas * sigmas);
    }
    for (size_t i = 0; i < series->count; i++) {
        double *levels = is_steady ? series->items[i].steady_level : series->items[i].level;
        for (size_t led = 0; led < led_count; led++) {
            levels[led] = smooth(&blocks[REACH_BLOCKS + i * BLOCKS_PER_S], led, weights);
        }
    }
}

bool trend_smooth_levels(const Light *light, const Pulse *pulse, const StepList *steps,
                         Series *series) {
    if (series->count == 0) {
        return true;
    }
    size_t block_count = (series->count - 1) * BLOCKS_PER_S + 1 + 2 * (size_t)REACH_BLOCKS;
    Block *blocks = calloc(block_count, sizeof *blocks);
    if (blocks == NULL) {
        return false;
    }
    double start_s = series->items[0].time_s - (double)REACH_BLOCKS / BLOCKS_PER_S;
    for (size_t i = 0; i < block_count; i++) {
        blocks[i] = average_block(light, pulse, start_s + (double)i / BLOCKS_PER_S);
    }
    smooth_seconds(blocks, light->led_count, false, series);
    take_out_steps(blocks, block_count, start_s, steps);
    smooth_seconds(blocks, light->led_count, true, series);
    free(blocks);
    return true;
}

double trend_quantity(const Second *second, size_t led_count) {
    const double *levels = second->steady_level;
    double quantity = led_count == LED_COUNT ? levels[LED_RED] / levels[LED_IR] : levels[0];
    return second->quality == QUALITY_GOOD && isnormal(quantity) ? quantity : NAN;
}

void trend_follow(Series *series, size_t led_count) {
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < series->count && count < TREND_START_S; i++) {
        double quantity = trend_quantity(&series->items[i], led_count);
        if (!isnan(quantity)) {
            sum += quantity;
            count++;
        }
    }
    for (size_t i = 0; i < series->count && count > 0; i++) {
        series->items[i].trend_pct =
            100 * (trend_quantity(&series->items[i], led_count) * (double)count / sum - 1);
    }
}
