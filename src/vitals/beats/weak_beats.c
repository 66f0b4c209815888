#include "vitals/beats/weak_beats.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// A dicrotic wave has risen by this time after its beat, even in a slow pulse.
static const double EARLIEST_S = 0.46;
// An early beat is followed by a pause.
static const double SHORTEST_PAUSE_S = 0.44;
// How far the slope must stand above itself FLANK samples to either side, in typical upstrokes: the
// least rise, and more where the beats' misfit to the typical one shows noise.
static const double LEAST_RISE = 0.12;
static const double NOISE_FACTOR = 0.7;
enum { FLANK = 6, FALL_REACH = 3 * FLANK };
// Intervals within this share of each other, and this many beats apart, are compared.
static const double SAME_LENGTH = 0.1;
enum { REACH = 64 };

typedef struct {
    size_t at;       // 0 if there is none
    double strength; // as a multiple of the least rise that counts
} Rise;

// A beat drains again, where the rebound behind a sensor's high-pass only levels off.
static bool falls_again(const float *value) {
    for (size_t i = 0; i < FALL_REACH; i++) {
        if (value[i] < -LEAST_RISE / 2) {
            return true;
        }
    }
    return false;
}

// The clearest rise between this upstroke and the one before.
static Rise find_before(const Slope *slope, const Upstroke *to) {
    const Upstroke *from = to - 1;
    Rise best = {0, 1};
    if (from->label > LABEL_ODD || to->label > LABEL_ODD ||
        to->at - from->at > LONGEST_INTERVAL_S * SLOPE_RATE_HZ) {
        return best;
    }
    double misfit = 1 - clamp(fmaxf(from->likeness, to->likeness), 0, 1);
    double least = LEAST_RISE + NOISE_FACTOR * sqrt(misfit);
    size_t end = (size_t)fmax(0, to->at - SHORTEST_PAUSE_S * SLOPE_RATE_HZ);
    for (size_t i = (size_t)(from->at + EARLIEST_S * SLOPE_RATE_HZ); i < end; i++) {
        const float *value = slope->value + i;
        if (is_peak_above(value, 0) && falls_again(value)) {
            double strength = (*value - fmaxf(value[-FLANK], value[FLANK])) / least;
            best = strength > best.strength ? (Rise){i, strength} : best;
        }
    }
    return best.at > 0 && slope_is_broken(slope, from->at, to->at) ? (Rise){0, 1} : best;
}

// An early beat delays the next one, and a late reflected wave does not. So a rise is doubted by
// the share of nearby intervals that are just as long without one.
static double doubt_of(const UpstrokeList *strokes, const Rise *rises, size_t index) {
    const Upstroke *all = strokes->items;
    double length = all[index].at - all[index - 1].at;
    double alike = 0;
    double plain = 0;
    size_t end = size_min(index + REACH, strokes->count);
    for (size_t i = size_max(index, REACH + 1) - REACH; i < end; i++) {
        bool is_alike = fabs(all[i].at - all[i - 1].at - length) <= SAME_LENGTH * length;
        alike += is_alike;
        plain += is_alike && rises[i].at == 0;
    }
    return plain / alike;
}

bool weak_beats_insert(const Slope *slope, UpstrokeList *strokes) {
    UpstrokeList all = {0};
    Rise *rises = calloc(strokes->count + 1, sizeof *rises);
    if (rises == NULL || !array_reserve(&all, 2 * strokes->count + 1)) {
        free(rises);
        return false;
    }
    for (size_t i = 1; i < strokes->count; i++) {
        rises[i] = find_before(slope, &strokes->items[i]);
    }
    for (size_t i = 0; i < strokes->count; i++) {
        if (rises[i].at > 0 && rises[i].strength > 1 + doubt_of(strokes, rises, i)) {
            all.items[all.count++] = (Upstroke){.at = (double)rises[i].at, .label = LABEL_ODD};
        }
        all.items[all.count++] = strokes->items[i];
    }
    free(rises);
    free(strokes->items);
    *strokes = all;
    return true;
}
