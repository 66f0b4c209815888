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

// A beat drains again, where the rebound behind a sensor's high-pass only levels off.
static bool falls_again(const float *value) {
    for (size_t i = 0; i < FALL_REACH; i++) {
        if (value[i] < -LEAST_RISE / 2) {
            return true;
        }
    }
    return false;
}

// The position of the clearest rise between two upstrokes, or 0 if there is none.
static size_t find_between(const Slope *slope, const Upstroke *from, const Upstroke *to) {
    double misfit = 1 - clamp(fmaxf(from->likeness, to->likeness), 0, 1);
    double most = LEAST_RISE + NOISE_FACTOR * sqrt(misfit);
    size_t end = (size_t)fmax(0, to->at - SHORTEST_PAUSE_S * SLOPE_RATE_HZ);
    size_t best = 0;
    for (size_t i = (size_t)(from->at + EARLIEST_S * SLOPE_RATE_HZ); i < end; i++) {
        const float *value = slope->value + i;
        if (is_peak_above(value, 0) && falls_again(value)) {
            double rise = *value - fmaxf(value[-FLANK], value[FLANK]);
            best = rise > most ? i : best;
            most = fmax(most, rise);
        }
    }
    return best;
}

bool weak_beats_insert(const Slope *slope, UpstrokeList *strokes) {
    UpstrokeList all = {0};
    if (!array_reserve(&all, 2 * strokes->count + 1)) {
        return false;
    }
    for (size_t i = 0; i < strokes->count; i++) {
        const Upstroke *to = &strokes->items[i];
        bool is_clear = i > 0 && to[-1].label <= LABEL_ODD && to->label <= LABEL_ODD &&
                        to->at - to[-1].at <= LONGEST_INTERVAL_S * SLOPE_RATE_HZ;
        size_t at = is_clear ? find_between(slope, to - 1, to) : 0;
        if (at > 0 && !slope_is_broken(slope, to[-1].at, to->at)) {
            all.items[all.count++] = (Upstroke){.at = (double)at, .label = LABEL_ODD};
        }
        all.items[all.count++] = *to;
    }
    free(strokes->items);
    *strokes = all;
    return true;
}
