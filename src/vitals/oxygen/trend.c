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
    START_SECONDS = 5,               // about one breath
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

bool trend_smooth_levels(const Light *light, const Pulse *pulse, Series *series) {
    if (series->count == 0) {
        return true;
    }
    size_t block_count = (series->count - 1) * BLOCKS_PER_S + 1 + 2 * (size_t)REACH_BLOCKS;
    Block *blocks = calloc(block_count, sizeof *blocks);
    if (blocks == NULL) {
        return false;
    }
    for (size_t i = 0; i < block_count; i++) {
        double time_s = series->items[0].time_s + ((double)i - REACH_BLOCKS) / BLOCKS_PER_S;
        blocks[i] = average_block(light, pulse, time_s);
    }
    double weights[REACH_BLOCKS + 1];
    for (size_t away = 0; away <= REACH_BLOCKS; away++) {
        double sigmas = (double)away / BLOCKS_PER_S / SMOOTHING_SIGMA_S;
        weights[away] = exp(-0.5 * sigmas * sigmas);
    }
    for (size_t i = 0; i < series->count; i++) {
        for (size_t led = 0; led < light->led_count; led++) {
            series->items[i].level[led] =
                smooth(&blocks[REACH_BLOCKS + i * BLOCKS_PER_S], led, weights);
        }
    }
    free(blocks);
    return true;
}

static double level_ratio(const Second *second) {
    double ratio = fabs(second->level[LED_RED] / second->level[LED_IR]);
    return second->quality == QUALITY_GOOD && isnormal(ratio) ? ratio : NAN;
}

void trend_follow(Series *series) {
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < series->count && count < START_SECONDS; i++) {
        double ratio = level_ratio(&series->items[i]);
        if (!isnan(ratio)) {
            sum += ratio;
            count++;
        }
    }
    for (size_t i = 0; i < series->count && count > 0; i++) {
        series->items[i].trend_pct =
            100 * (level_ratio(&series->items[i]) * (double)count / sum - 1);
    }
}
