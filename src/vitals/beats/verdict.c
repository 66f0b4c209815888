#include "vitals/beats/verdict.h"

#include "dsp/stats.h"

#include <math.h>

// A good beat differs from the typical one by no more than some times what the better beats around
// it do, within these limits of likeness. So a clean capture is held to a higher standard.
static const double MISFIT_FACTOR = 6;
static const double ALWAYS_ALIKE = 0.93;
static const double NEVER_ALIKE = 0.8;
enum { MISFIT_REACH = 32, MISFIT_GROUP = 8 };
// Below this a beat's time comes mostly from its neighbours, which would flatter the variability.
static const double LEAST_CLARITY = 0.25;
// Breathing and irregular rhythms change a beat's size by less than this factor.
static const double SIZE_FACTOR = 3;

// One or two odd beats may be early ones. Among worse ones, one or two look good by chance.
enum { SHORTEST_RUN = 3 };

// The rate is followed through drowned beats while the rhythm's mean prominence, this far to either
// side, is more than noise gives. Beats that are more alike and lopsided than noise's need less of
// it.
enum { HELD_REACH_S = 12 };
static const double HELD_PROMINENCE = 0.87;
static const double NOISE_LIKENESS = 0.65;
static const double TYPICAL_NOISE_SKEW = 0.1;
static const double HELD_SKEW_WEIGHT = 0.8;
// The spectrum's window sees a rhythm for a while after it has ended.
static const double HELD_MARGIN_S = 2;

// Steepness beside that of the nearest good beats: no pulse at all, none if that lasts, movement.
static const double SILENT = 0.08;
static const double QUIET = 0.3;
static const double LOUD = 2.5;
// Over so long a run, noise keeps its quartiles of steepness within this factor; movement comes in
// fits.
static const double LONG_S = 10;
static const double STEADY_SPREAD = 1.5;
// Light that changes by this factor no longer passes through the same finger.
static const double LEVEL_FACTOR = 1.6;

typedef struct {
    const FloatArray *light;
    const Rhythm *rhythm;
    Stroke *strokes;
    size_t count;
} Evidence;

// Strokes of which none is good.
typedef struct {
    size_t first, end;
    size_t first_second, last_second;
    double shapeliness; // how far the mean likeness and skew exceed those of noise
    double length_s;
    double loudness;      // the median steepness
    double before, after; // that of the good beats on either side
    bool is_steady;
} Run;

static double least_likeness(const StrokeList *strokes, size_t index) {
    float near[2 * MISFIT_REACH];
    size_t first = index - size_min(index, MISFIT_REACH);
    size_t end = size_min(index + MISFIT_REACH, strokes->count);
    for (size_t i = first; i < end; i++) {
        near[i - first] = strokes->items[i].likeness;
    }
    double misfit = 1 - stats_quantile(near, end - first, 0.6);
    return clamp(1 - MISFIT_FACTOR * misfit, NEVER_ALIKE, ALWAYS_ALIKE);
}

static void judge_each(StrokeList *strokes) {
    double least = 1;
    for (size_t i = 0; i < strokes->count; i++) {
        Stroke *stroke = &strokes->items[i];
        least = i % MISFIT_GROUP == 0 ? least_likeness(strokes, i + MISFIT_GROUP / 2) : least;
        bool is_good = stroke->in_pulse && stroke->likeness >= least &&
                       stroke->clarity > LEAST_CLARITY && stroke->size < SIZE_FACTOR &&
                       stroke->size > 1 / SIZE_FACTOR;
        stroke->verdict = is_good ? VERDICT_GOOD : VERDICT_ODD;
    }
}

// Where the run of good strokes, or of others, that starts at `first` ends.
static size_t run_end(const StrokeList *strokes, size_t first) {
    bool is_good = strokes->items[first].verdict == VERDICT_GOOD;
    size_t end = first + 1;
    while (end < strokes->count && (strokes->items[end].verdict == VERDICT_GOOD) == is_good) {
        end++;
    }
    return end;
}

static void drop_lucky(StrokeList *strokes) {
    size_t odd_before = 0;
    for (size_t first = 0, end; first < strokes->count; first = end) {
        end = run_end(strokes, first);
        if (strokes->items[first].verdict != VERDICT_GOOD) {
            odd_before = end - first;
            continue;
        }
        size_t odd_after = end < strokes->count ? run_end(strokes, end) - end : 0;
        if (end - first < SHORTEST_RUN && odd_before + odd_after > SHORTEST_RUN) {
            for (size_t i = first; i < end; i++) {
                strokes->items[i].verdict = VERDICT_ODD;
            }
        }
    }
}

// A quantile of the strokes' steepness, from an even sample of them.
static double loudness(const Stroke *strokes, size_t first, size_t end, double fraction) {
    enum { MOST = 64 };
    float sample[MOST];
    size_t count = size_min(end - first, MOST);
    for (size_t i = 0; i < count; i++) {
        sample[i] = strokes[first + i * (end - first) / count].steepness;
    }
    return stats_quantile(sample, count, fraction);
}

static Run measure_run(const Slope *slope, const StrokeList *list, size_t first, size_t end) {
    const Stroke *strokes = list->items;
    double from = first > 0 ? strokes[first - 1].at : 0;
    double to = end < list->count ? strokes[end].at : (double)slope->count;
    double excess = 0;
    for (size_t i = first; i < end; i++) {
        excess += strokes[i].likeness - NOISE_LIKENESS +
                  HELD_SKEW_WEIGHT * (clamp(strokes[i].skew, -1, 1) - TYPICAL_NOISE_SKEW);
    }
    return (Run){.first = first,
                 .end = end,
                 .shapeliness = excess / (double)(end - first),
                 .first_second = (size_t)strokes[first].at / SLOPE_RATE_HZ,
                 .last_second = (size_t)strokes[end - 1].at / SLOPE_RATE_HZ,
                 .length_s = (to - from) / SLOPE_RATE_HZ,
                 .loudness = loudness(strokes, first, end, 0.5),
                 .before = loudness(strokes, first - size_min(first, SHORTEST_RUN), first, 0.5),
                 .after = loudness(strokes, end, size_min(end + SHORTEST_RUN, list->count), 0.5),
                 .is_steady = loudness(strokes, first, end, 0.75) <
                              STEADY_SPREAD * loudness(strokes, first, end, 0.25)};
}

static double level_at(const Evidence *evidence, size_t index) {
    double at_s = evidence->strokes[index].at / SLOPE_RATE_HZ;
    return evidence->light->items[(size_t)(at_s * LIGHT_RATE_HZ) + 3];
}

// An AC-coupled wave has no level: the pulse's own slope would cross it within two seconds.
static bool has_lost_finger(const Evidence *evidence, size_t index, size_t good) {
    double level = level_at(evidence, index) / level_at(evidence, good);
    return fabs(level_at(evidence, good)) > 2 * SLOPE_RATE_HZ * evidence->strokes[good].steepness &&
           (level > LEVEL_FACTOR || level < 1 / LEVEL_FACTOR);
}

static bool is_prominent(const Rhythm *rhythm, const Run *run, size_t second) {
    size_t first = size_max(run->first_second, second - size_min(second, HELD_REACH_S));
    size_t last = size_min(run->last_second, second + HELD_REACH_S);
    double prominence = stats_mean(rhythm->prominence + first, last + 1 - first);
    return prominence + run->shapeliness > HELD_PROMINENCE;
}

// Judges a stroke of a run beside the nearer good beats, before or after the run.
static Verdict judge_drowned(const Evidence *evidence, const Run *run, size_t index) {
    const Stroke *stroke = &evidence->strokes[index];
    size_t second = (size_t)stroke->at / SLOPE_RATE_HZ;
    bool is_held = stroke->in_pulse && is_prominent(evidence->rhythm, run, second);
    bool is_last = run->end == evidence->count;
    if (run->first == 0 && is_last) {
        return is_held ? VERDICT_BLURRED : stroke->in_pulse ? VERDICT_MOTION : VERDICT_ABSENT;
    }
    bool looks_back = run->first > 0 && (is_last || index - run->first < run->end - index);
    double usual = looks_back ? run->before : run->after;
    size_t near = size_max(index, run->first + 1) - 1;
    double ratio = loudness(evidence->strokes, near, size_min(index + 2, run->end), 0.5) / usual;
    if (ratio < SILENT ||
        has_lost_finger(evidence, index, looks_back ? run->first - 1 : run->end)) {
        return VERDICT_ABSENT;
    }
    // Nothing confirms a rhythm beyond the ends of the capture.
    bool is_open = (run->first == 0 || is_last) && run->length_s < LONG_S;
    if (is_held && !is_open && ratio < LOUD * fmax(1, run->length_s / LONG_S)) {
        return VERDICT_BLURRED;
    }
    bool is_quiet = ratio < QUIET && (is_open || run->loudness < QUIET * usual);
    bool is_noise = !stroke->in_pulse && run->is_steady && run->length_s > LONG_S && ratio < LOUD;
    return is_quiet || is_noise ? VERDICT_ABSENT : VERDICT_MOTION;
}

// A rhythm that is lost for most of a run is not trusted for the rest of it.
static void judge_run(const Evidence *evidence, const Run *run) {
    size_t blurred = 0;
    for (size_t i = run->first; i < run->end; i++) {
        evidence->strokes[i].verdict = judge_drowned(evidence, run, i);
        blurred += evidence->strokes[i].verdict == VERDICT_BLURRED;
    }
    bool is_mostly_lost = run->length_s < 2 * LONG_S && 2 * blurred < run->end - run->first;
    for (size_t i = run->first; is_mostly_lost && i < run->end; i++) {
        Verdict *verdict = &evidence->strokes[i].verdict;
        *verdict = *verdict == VERDICT_BLURRED ? VERDICT_MOTION : *verdict;
    }
}

// Movement fades in and out. In one direction, this spreads it to the blurred strokes within the
// margin, and doubts the first good one.
static void widen_losses(StrokeList *strokes, bool is_forward) {
    double lost_at = -INFINITY;
    bool follows_loss = false;
    for (size_t n = 0; n < strokes->count; n++) {
        Stroke *stroke = &strokes->items[is_forward ? n : strokes->count - 1 - n];
        bool is_lost = stroke->verdict > VERDICT_BLURRED;
        if (stroke->verdict != VERDICT_BLURRED) {
            lost_at = is_lost ? stroke->at : -INFINITY;
        } else if (fabs(stroke->at - lost_at) < HELD_MARGIN_S * SLOPE_RATE_HZ) {
            stroke->verdict = VERDICT_MOTION;
        }
        if (follows_loss && stroke->verdict == VERDICT_GOOD) {
            stroke->verdict = VERDICT_ODD;
        }
        follows_loss = stroke->verdict == VERDICT_MOTION;
    }
}

void verdict_pass(const FloatArray *light, const Slope *slope, const Rhythm *rhythm,
                  StrokeList *strokes) {
    Evidence evidence = {light, rhythm, strokes->items, strokes->count};
    judge_each(strokes);
    drop_lucky(strokes);
    for (size_t first = 0, end; first < strokes->count; first = end) {
        end = run_end(strokes, first);
        if (strokes->items[first].verdict == VERDICT_GOOD) {
            continue;
        }
        Run run = measure_run(slope, strokes, first, end);
        bool has_ended = end == strokes->count && (first == 0 || run.length_s > LONGEST_INTERVAL_S);
        if (end - first >= SHORTEST_RUN || has_ended) {
            judge_run(&evidence, &run);
        }
    }
    widen_losses(strokes, true);
    widen_losses(strokes, false);
}
