#include "vitals/beats/classifier.h"

#include "dsp/stats.h"

#include <math.h>

// A good beat's misfit (1 - likeness) is at most MISFIT_FACTOR times that of the better beats
// around it, within these limits of likeness. So a clean capture is held to a higher standard.
static const double MISFIT_FACTOR = 6;
static const double ALWAYS_ALIKE = 0.93;
static const double NEVER_ALIKE = 0.8;
enum { MISFIT_REACH = 32, MISFIT_GROUP = 8 };
// Below this a beat's time comes mostly from its neighbours, which would flatter the variability.
static const double LEAST_CLARITY = 0.25;
// Breathing and irregular rhythms change a beat's size by less than this factor.
static const double SIZE_FACTOR = 3;

// Fewer odd beats in a row may be premature ones. Fewer good ones among bad may be chance.
enum { SHORTEST_RUN = 3 };

// The rate is tracked through noisy beats while the rhythm's mean prominence, this far to either
// side, exceeds that of noise. Beats with more likeness and skew than noise need less prominence.
enum { HELD_REACH_S = 12 };
static const double HELD_PROMINENCE = 0.87;
static const double NOISE_LIKENESS = 0.65;
static const double TYPICAL_NOISE_SKEW = 0.1;
static const double HELD_SKEW_WEIGHT = 0.8;
// The spectrum's window sees a rhythm for a while after it has ended.
static const double HELD_MARGIN_S = 2;

// Steepness over that of the nearest good beats. Under the first there is no pulse, nor under the
// second if that lasts. Over the third it is movement.
static const double ABSENT_RATIO = 0.08;
static const double WEAK_RATIO = 0.3;
static const double MOTION_RATIO = 2.5;
// Over a run this long, the quartiles of noise's steepness lie within this factor. Those of
// movement, which comes in bursts, do not.
static const double LONG_S = 10;
static const double STEADY_SPREAD = 1.5;
// Light that changes by this factor no longer passes through the same finger.
static const double LEVEL_FACTOR = 1.6;

typedef struct {
    const FloatArray *light;
    const Rhythm *rhythm;
    Upstroke *strokes;
    size_t count;
} Context;

// A run of upstrokes of which none is good.
typedef struct {
    size_t first, end;
    size_t first_second, last_second;
    double shape_excess; // how far the mean likeness and skew exceed those of noise
    double length_s;
    double steepness;     // the median
    double before, after; // that of the good beats on either side
    bool is_steady;
} Run;

static double least_likeness(const UpstrokeList *strokes, size_t index) {
    float near[2 * MISFIT_REACH];
    size_t first = index - size_min(index, MISFIT_REACH);
    size_t end = size_min(index + MISFIT_REACH, strokes->count);
    for (size_t i = first; i < end; i++) {
        near[i - first] = strokes->items[i].likeness;
    }
    double misfit = 1 - stats_quantile(near, end - first, 0.6);
    return clamp(1 - MISFIT_FACTOR * misfit, NEVER_ALIKE, ALWAYS_ALIKE);
}

static void label_each(UpstrokeList *strokes) {
    double least = 1;
    for (size_t i = 0; i < strokes->count; i++) {
        Upstroke *stroke = &strokes->items[i];
        least = i % MISFIT_GROUP == 0 ? least_likeness(strokes, i + MISFIT_GROUP / 2) : least;
        bool is_good = stroke->in_pulse && stroke->likeness >= least &&
                       stroke->clarity > LEAST_CLARITY && stroke->size < SIZE_FACTOR &&
                       stroke->size > 1 / SIZE_FACTOR;
        stroke->label = is_good ? LABEL_GOOD : LABEL_ODD;
    }
}

// Where the run of good upstrokes, or of others, that starts at `first` ends.
static size_t run_end(const UpstrokeList *strokes, size_t first) {
    bool is_good = strokes->items[first].label == LABEL_GOOD;
    size_t end = first + 1;
    while (end < strokes->count && (strokes->items[end].label == LABEL_GOOD) == is_good) {
        end++;
    }
    return end;
}

static void drop_isolated_good(UpstrokeList *strokes) {
    size_t odd_before = 0;
    for (size_t first = 0, end; first < strokes->count; first = end) {
        end = run_end(strokes, first);
        if (strokes->items[first].label != LABEL_GOOD) {
            odd_before = end - first;
            continue;
        }
        size_t odd_after = end < strokes->count ? run_end(strokes, end) - end : 0;
        if (end - first < SHORTEST_RUN && odd_before + odd_after > SHORTEST_RUN) {
            for (size_t i = first; i < end; i++) {
                strokes->items[i].label = LABEL_ODD;
            }
        }
    }
}

// A quantile of the upstrokes' steepness, from an even sample of them.
static double steepness_quantile(const Upstroke *strokes, size_t first, size_t end,
                                 double fraction) {
    enum { MOST = 64 };
    float sample[MOST];
    size_t count = size_min(end - first, MOST);
    for (size_t i = 0; i < count; i++) {
        sample[i] = strokes[first + i * (end - first) / count].steepness;
    }
    return stats_quantile(sample, count, fraction);
}

static Run measure_run(const Slope *slope, const UpstrokeList *list, size_t first, size_t end) {
    const Upstroke *strokes = list->items;
    double from = first > 0 ? strokes[first - 1].at : 0;
    double to = end < list->count ? strokes[end].at : (double)slope->count;
    double excess = 0;
    for (size_t i = first; i < end; i++) {
        excess += strokes[i].likeness - NOISE_LIKENESS +
                  HELD_SKEW_WEIGHT * (clamp(strokes[i].skew, -1, 1) - TYPICAL_NOISE_SKEW);
    }
    return (Run){
        .first = first,
        .end = end,
        .shape_excess = excess / (double)(end - first),
        .first_second = (size_t)strokes[first].at / SLOPE_RATE_HZ,
        .last_second = (size_t)strokes[end - 1].at / SLOPE_RATE_HZ,
        .length_s = (to - from) / SLOPE_RATE_HZ,
        .steepness = steepness_quantile(strokes, first, end, 0.5),
        .before = steepness_quantile(strokes, first - size_min(first, SHORTEST_RUN), first, 0.5),
        .after = steepness_quantile(strokes, end, size_min(end + SHORTEST_RUN, list->count), 0.5),
        .is_steady = steepness_quantile(strokes, first, end, 0.75) <
                     STEADY_SPREAD * steepness_quantile(strokes, first, end, 0.25)};
}

static double level_at(const Context *context, size_t index) {
    double at_s = context->strokes[index].at / SLOPE_RATE_HZ;
    return context->light->items[(size_t)(at_s * LIGHT_RATE_HZ) + 3];
}

// A level counts only if it exceeds two seconds of the pulse's slope; an AC-coupled wave has none.
static bool has_lost_finger(const Context *context, size_t index, size_t good) {
    double level = level_at(context, index) / level_at(context, good);
    return fabs(level_at(context, good)) > 2 * SLOPE_RATE_HZ * context->strokes[good].steepness &&
           (level > LEVEL_FACTOR || level < 1 / LEVEL_FACTOR);
}

static bool is_prominent(const Rhythm *rhythm, const Run *run, size_t second) {
    size_t first = size_max(run->first_second, second - size_min(second, HELD_REACH_S));
    size_t last = size_min(run->last_second, second + HELD_REACH_S);
    double prominence = stats_mean(rhythm->prominence + first, last + 1 - first);
    return prominence + run->shape_excess > HELD_PROMINENCE;
}

// Labels an upstroke of a run by comparing it with the nearer good beats, before or after the run.
static BeatLabel label_in_run(const Context *context, const Run *run, size_t index) {
    const Upstroke *stroke = &context->strokes[index];
    size_t second = (size_t)stroke->at / SLOPE_RATE_HZ;
    bool is_held = stroke->in_pulse && is_prominent(context->rhythm, run, second);
    bool is_last = run->end == context->count;
    if (run->first == 0 && is_last) {
        return is_held ? LABEL_BLURRED : stroke->in_pulse ? LABEL_MOTION : LABEL_ABSENT;
    }
    bool looks_back = run->first > 0 && (is_last || index - run->first < run->end - index);
    double usual = looks_back ? run->before : run->after;
    size_t near = size_max(index, run->first + 1) - 1;
    double ratio =
        steepness_quantile(context->strokes, near, size_min(index + 2, run->end), 0.5) / usual;
    if (ratio < ABSENT_RATIO ||
        has_lost_finger(context, index, looks_back ? run->first - 1 : run->end)) {
        return LABEL_ABSENT;
    }
    // Nothing confirms a rhythm beyond the ends of the capture.
    bool is_open = (run->first == 0 || is_last) && run->length_s < LONG_S;
    if (is_held && !is_open && ratio < MOTION_RATIO * fmax(1, run->length_s / LONG_S)) {
        return LABEL_BLURRED;
    }
    bool is_weak = ratio < WEAK_RATIO && (is_open || run->steepness < WEAK_RATIO * usual);
    bool is_noise =
        !stroke->in_pulse && run->is_steady && run->length_s > LONG_S && ratio < MOTION_RATIO;
    return is_weak || is_noise ? LABEL_ABSENT : LABEL_MOTION;
}

// Movement starts and ends gradually. Going in one direction, this labels blurred beats within the
// margin of a loss as movement too, and the first good beat after movement as odd.
static void widen_losses(UpstrokeList *strokes, bool is_forward) {
    double lost_at = -INFINITY;
    bool follows_loss = false;
    for (size_t n = 0; n < strokes->count; n++) {
        Upstroke *stroke = &strokes->items[is_forward ? n : strokes->count - 1 - n];
        bool is_lost = stroke->label > LABEL_BLURRED;
        if (stroke->label != LABEL_BLURRED) {
            lost_at = is_lost ? stroke->at : -INFINITY;
        } else if (fabs(stroke->at - lost_at) < HELD_MARGIN_S * SLOPE_RATE_HZ) {
            stroke->label = LABEL_MOTION;
        }
        if (follows_loss && stroke->label == LABEL_GOOD) {
            stroke->label = LABEL_ODD;
        }
        follows_loss = stroke->label == LABEL_MOTION;
    }
}

void classifier_run(const FloatArray *light, const Slope *slope, const Rhythm *rhythm,
                    UpstrokeList *strokes) {
    Context context = {light, rhythm, strokes->items, strokes->count};
    label_each(strokes);
    drop_isolated_good(strokes);
    for (size_t first = 0, end; first < strokes->count; first = end) {
        end = run_end(strokes, first);
        if (strokes->items[first].label == LABEL_GOOD) {
            continue;
        }
        Run run = measure_run(slope, strokes, first, end);
        bool has_ended = end == strokes->count && (first == 0 || run.length_s > LONGEST_INTERVAL_S);
        if (end - first >= SHORTEST_RUN || has_ended) {
            for (size_t i = first; i < end; i++) {
                strokes->items[i].label = label_in_run(&context, &run, i);
            }
        }
    }
    widen_losses(strokes, true);
    widen_losses(strokes, false);
}
