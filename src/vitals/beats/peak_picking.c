#include "vitals/beats/peak_picking.h"

#include "dsp/stats.h"
#include "vitals/beats/template_match.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

// Heights are in typical upstrokes. A peak scores its height less BEAT_COST.
static const float LOWEST = 0.03F;
static const double BEAT_COST = 0.16;

// An interval costs this times the squared log of its ratio to the period. A premature beat is tall
// enough to outweigh that cost. A dicrotic wave, which cuts an interval in two, is not.
static const double INTERVAL_COST = 0.8;
// The most that a long interval costs, which it does from PAUSE periods on.
static const double PAUSE_COST = 1;
static const double PAUSE = 3.1;

// Two upstrokes this alike are both beats, so their short interval has only a share of its
// cost. A short run at twice the rate is then not halved.
static const double EARLY = 0.75;
static const double TWIN_LIKENESS = 0.91;
static const double TWIN_SHARE = 0.3;

typedef struct {
    double at;
    double total;  // of the best sequence that ends here
    size_t before; // in that sequence, or SIZE_MAX
    size_t leader; // the candidate with the best total up to here
} Candidate;

typedef struct {
    Candidate *items;
    size_t count, capacity;
} CandidateList;

static double interval_cost(double interval, double period) {
    double off = logf((float)(interval / period));
    double cost = INTERVAL_COST * off * off;
    return interval > period && cost > PAUSE_COST ? PAUSE_COST : cost;
}

static bool are_twins(const Slope *slope, double last_at, double at) {
    size_t last = (size_t)(last_at + 0.5);
    size_t here = (size_t)(at + 0.5);
    return template_match_pair(slope, last, here) > TWIN_LIKENESS;
}

// Finds the best beat before a new candidate. Near the start of the capture there need be none.
static Candidate link_candidate(const Slope *slope, const CandidateList *candidates, double at,
                                double period) {
    const Candidate *all = candidates->items;
    Candidate here = {at, at < PAUSE * period ? 0 : -PAUSE_COST, SIZE_MAX, candidates->count};
    bool is_pause = false;
    for (size_t k = candidates->count; !is_pause && k-- > 0;) {
        double interval = at - all[k].at;
        is_pause = interval > PAUSE * period;
        size_t from = is_pause ? all[k].leader : k;
        if (interval >= SHORTEST_INTERVAL_S * SLOPE_RATE_HZ && all[from].total > here.total) {
            bool is_run = interval < EARLY * period && are_twins(slope, all[k].at, at);
            double total =
                all[from].total - interval_cost(interval, period) * (is_run ? TWIN_SHARE : 1);
            if (total > here.total) {
                here.total = total;
                here.before = from;
            }
        }
    }
    return here;
}

static bool add_candidate(const Slope *slope, CandidateList *candidates, double at, double height,
                          double period) {
    Candidate here = link_candidate(slope, candidates, at, period);
    here.total += height - BEAT_COST;
    if (candidates->count > 0) {
        size_t leader = candidates->items[candidates->count - 1].leader;
        here.leader = here.total > candidates->items[leader].total ? here.leader : leader;
    }
    return array_push(candidates, here);
}

static bool trace_back(const CandidateList *candidates, UpstrokeList *strokes) {
    const Candidate *all = candidates->items;
    size_t last = candidates->count > 0 ? all[candidates->count - 1].leader : SIZE_MAX;
    size_t count = 0;
    for (size_t i = last; i != SIZE_MAX; i = all[i].before) {
        count++;
    }
    if (!array_reserve(strokes, count)) {
        return false;
    }
    strokes->count = count;
    for (size_t i = last; i != SIZE_MAX; i = all[i].before) {
        strokes->items[--count] = (Upstroke){.at = all[i].at};
    }
    return true;
}

bool peak_picking_run(const float *wave, const Slope *slope, const Rhythm *rhythm,
                      UpstrokeList *strokes) {
    CandidateList candidates = {0};
    bool has_memory = true;
    for (size_t i = 1; has_memory && i + 1 < slope->count; i++) {
        if (is_peak_above(wave + i, LOWEST) && !slope->broken[i]) {
            double at = (double)i + stats_peak_offset(wave[i - 1], wave[i], wave[i + 1]);
            has_memory =
                add_candidate(slope, &candidates, at, wave[i], rhythm->period[i / SLOPE_RATE_HZ]);
        }
    }
    has_memory = has_memory && trace_back(&candidates, strokes);
    free(candidates.items);
    return has_memory;
}
