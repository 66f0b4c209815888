#include "vitals/beats/strokes.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

static const double LOWEST = 0.03;
static const double TALLEST = 0.7;
static const double BEAT_COST = 0.15;
static const double EARLY_COST = 0.8;
static const double LATE_COST = 0.8;
static const double PAUSE_COST = 1;
static const double REFRACTORY_S = 0.22;
static const double SLOW_S = 0.8;
static const double SLOW_MIX = 0.3;

typedef struct {
    double at;
    double total;  // of the best sequence that ends here
    size_t before; // in that sequence, or SIZE_MAX
    size_t leader; // the candidate with the best total so far
    float height;
} Candidate;

typedef struct {
    Candidate *items;
    size_t count, capacity;
} CandidateList;

static bool find_candidates(const float *wave, const Slope *slope, CandidateList *candidates) {
    for (size_t i = 1; i + 1 < slope->count; i++) {
        if (wave[i] > wave[i - 1] && wave[i] >= wave[i + 1] && wave[i] > LOWEST &&
            !slope->broken[i]) {
            double at = (double)i + stats_peak_offset(wave[i - 1], wave[i], wave[i + 1]);
            if (!array_push(candidates, (Candidate){.at = at, .height = wave[i]})) {
                return false;
            }
        }
    }
    return true;
}

static double interval_cost(double interval, double period) {
    double off = logf((float)(interval / period));
    if (off < 0 && period > SLOW_S * SLOPE_RATE_HZ) {
        double o = fmin(0, logf((float)(interval / SLOW_S / SLOPE_RATE_HZ)));
        return EARLY_COST * (SLOW_MIX * o * o + (1 - SLOW_MIX) * off * off);
    }
    return off < 0 ? EARLY_COST * off * off : fmin(LATE_COST * off * off, PAUSE_COST);
}

static void link_candidate(Candidate *candidates, size_t index, double period) {
    Candidate *here = &candidates[index];
    double best = 0;
    here->before = SIZE_MAX;
    for (size_t k = index; k-- > 0;) {
        double interval = here->at - candidates[k].at;
        if (interval < REFRACTORY_S * SLOPE_RATE_HZ) {
            continue;
        }
        bool is_pause = interval > 3 * period;
        size_t from = is_pause ? candidates[k].leader : k;
        if (candidates[from].total > best) {
            double total = candidates[from].total - interval_cost(interval, period);
            if (total > best || here->before == SIZE_MAX) {
                best = total;
                here->before = from;
            }
        }
        if (is_pause) {
            break;
        }
    }
    if (best < 0 && here->at < 3 * period) {
        best = 0;
        here->before = SIZE_MAX;
    }
    double height = here->height;
    here->total =
        best + (height < TALLEST ? height : TALLEST + 0.1 * (height - TALLEST)) - BEAT_COST;
    size_t leader = index > 0 ? candidates[index - 1].leader : index;
    here->leader = here->total > candidates[leader].total ? index : leader;
}

bool strokes_choose(const float *wave, const Slope *slope, const Rhythm *rhythm,
                    StrokeList *strokes) {
    CandidateList candidates = {0};
    bool has_memory = find_candidates(wave, slope, &candidates);
    strokes->count = 0;
    if (has_memory && candidates.count > 0) {
        const Candidate *all = candidates.items;
        for (size_t i = 0; i < candidates.count; i++) {
            link_candidate(candidates.items, i, rhythm_period(rhythm, all[i].at));
        }
        size_t last = all[candidates.count - 1].leader;
        size_t chosen = 0;
        for (size_t i = last; i != SIZE_MAX; i = all[i].before) {
            chosen++;
        }
        has_memory = array_reserve(strokes, chosen);
        strokes->count = has_memory ? chosen : 0;
        for (size_t i = last; has_memory && i != SIZE_MAX; i = all[i].before) {
            strokes->items[--chosen] = (Stroke){.at = all[i].at};
        }
    }
    free(candidates.items);
    return has_memory;
}
