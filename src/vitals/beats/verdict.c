#include "vitals/beats/verdict.h"

#include "dsp/stats.h"

#include <math.h>

// A good beat differs from the typical one by no more than some times what the better beats around
// it do, but within these limits of likeness.
static const double MISFIT_FACTOR = 6;
static const double ALWAYS_ALIKE = 0.93;
static const double LEAST_CLARITY = 0.4;
static const double NEVER_ALIKE = 0.8;
enum { MISFIT_REACH = 32, MISFIT_GROUP = 8 };

// Breathing and irregular rhythms change a beat's size by less than this factor.
static const double SIZE_FACTOR = 3;

// One or two odd beats may be early ones. Among worse ones, one or two look good by chance.
enum { SHORTEST_RUN = 3 };

// The rate is still followed through drowned beats while the rhythm is this prominent.
static const double HELD_PROMINENCE = 0.7;
// The spectrum's window sees a rhythm for this long after it has ended.
static const double HELD_MARGIN_S = 2;
static const double HELD_SIZE = 3;

// Beside the nearest good beats, less than QUIET is an absent pulse and more than LOUD is movement.
// In between it is movement if it is soon over.
static const double QUIET = 0.08;
static const double LOUD = 2;
static const double LONG_S = 10;
static const double OPEN_QUIET = 0.3;
static const double STEADY_SPREAD = 1.6;
// Light that changes by this factor no longer passes through the same finger.
static const double LEVEL_FACTOR = 1.6;

typedef struct {
    const FloatArray *light;
    const Slope *slope;
    const Rhythm *rhythm;
    Stroke *strokes;
    size_t count;
} Court;

// Strokes of which none is good.
typedef struct {
    size_t first, end;
    double length_s;
    double loudness; // the median
    double usual[2]; // that of the good beats before and after
    bool is_noise;
} Run;

static double least_likeness(const Court *court, size_t index) {
    float near[2 * MISFIT_REACH];
    size_t first = index - size_min(index, MISFIT_REACH);
    size_t end = size_min(index + MISFIT_REACH, court->count);
    for (size_t i = first; i < end; i++) {
        near[i - first] = court->strokes[i].likeness;
    }
    double misfit = 1 - stats_quantile(near, end - first, 0.6);
    return clamp(1 - MISFIT_FACTOR * misfit, NEVER_ALIKE, ALWAYS_ALIKE);
}

static void judge_each(Court *court) {
    double least = 1;
    for (size_t i = 0; i < court->count; i++) {
        Stroke *stroke = &court->strokes[i];
        least = i % MISFIT_GROUP == 0 ? least_likeness(court, i + MISFIT_GROUP / 2) : least;
        bool is_good = stroke->in_pulse && stroke->likeness >= least &&
                       stroke->clarity > LEAST_CLARITY && stroke->size < SIZE_FACTOR &&
                       stroke->size > 1 / SIZE_FACTOR;
        stroke->verdict = is_good ? VERDICT_GOOD : VERDICT_ODD;
    }
}

// Where the run of good strokes, or of others, that starts at `first` ends.
static size_t run_end(const Court *court, size_t first) {
    bool is_good = court->strokes[first].verdict == VERDICT_GOOD;
    size_t end = first + 1;
    while (end < court->count && (court->strokes[end].verdict == VERDICT_GOOD) == is_good) {
        end++;
    }
    return end;
}

static void drop_lucky(Court *court) {
    size_t odd_before = 0;
    for (size_t first = 0, end; first < court->count; first = end) {
        end = run_end(court, first);
        if (court->strokes[first].verdict != VERDICT_GOOD) {
            odd_before = end - first;
            continue;
        }
        size_t odd_after = end < court->count ? run_end(court, end) - end : 0;
        if (end - first < SHORTEST_RUN && odd_before + odd_after > SHORTEST_RUN) {
            for (size_t i = first; i < end; i++) {
                court->strokes[i].verdict = VERDICT_ODD;
            }
        }
    }
}

static bool is_held(const Court *court, size_t index) {
    const Stroke *stroke = &court->strokes[index];
    return stroke->in_pulse &&
           court->rhythm->prominence[(size_t)stroke->at / SLOPE_RATE_HZ] > HELD_PROMINENCE;
}

// Whether the rhythm holds around a stroke of the run, as far as the run or the margin goes.
static bool is_held_around(const Court *court, const Run *run, size_t index) {
    double at = court->strokes[index].at;
    double margin = HELD_MARGIN_S * SLOPE_RATE_HZ;
    size_t i = index;
    while (i > run->first && court->strokes[i - 1].at > at - margin) {
        i--;
    }
    for (; i < run->end && court->strokes[i].at <= at + margin; i++) {
        if (!is_held(court, i)) {
            return false;
        }
    }
    return true;
}

// A quantile of the strokes' steepness, from an even sample of them.
static double loudness(const Court *court, size_t first, size_t end, double fraction) {
    enum { MOST = 64 };
    float sample[MOST];
    size_t count = size_min(end - first, MOST);
    for (size_t i = 0; i < count; i++) {
        sample[i] = court->strokes[first + i * (end - first) / count].steepness;
    }
    return stats_quantile(sample, count, fraction);
}

static double level_at(const Court *court, size_t index) {
    return court->light->items[(size_t)(court->strokes[index].at * LIGHT_RATE_HZ / SLOPE_RATE_HZ)];
}

// Judges a stroke of a run of bad ones, beside the good beats before or after the run.
static Verdict judge_drowned(const Court *court, const Run *run, size_t index) {
    size_t first = run->first;
    size_t end = run->end;
    bool is_followed = is_held_around(court, run, index);
    if (first == 0 && end == court->count) {
        return is_followed                      ? VERDICT_BLURRED
               : court->strokes[index].in_pulse ? VERDICT_MOTION
                                                : VERDICT_ABSENT;
    }
    bool looks_back = first > 0 && (end == court->count || index - first < end - index);
    double usual = run->usual[looks_back ? 0 : 1];
    double ratio =
        loudness(court, size_max(index, first + 1) - 1, size_min(index + 2, end), 0.5) / usual;
    bool is_open = first == 0 || end == court->count;
    double good_level = level_at(court, looks_back ? first - 1 : end);
    double level = level_at(court, index) / good_level;
    bool has_level = fabs(good_level) > usual * SLOPE_RATE_HZ * 2;
    if (ratio < QUIET || (has_level && (level > LEVEL_FACTOR || level < 1 / LEVEL_FACTOR))) {
        return VERDICT_ABSENT;
    }
    // Nothing confirms a rhythm beyond the ends of the capture.
    bool is_unconfirmed = is_open && run->length_s < 3 * HELD_MARGIN_S;
    if (is_followed && !is_unconfirmed && (run->length_s > LONG_S || ratio < HELD_SIZE)) {
        return VERDICT_BLURRED;
    }
    if (ratio < OPEN_QUIET && (is_unconfirmed || run->loudness < OPEN_QUIET * usual)) {
        return VERDICT_ABSENT;
    }
    return run->is_noise && ratio < LOUD && !court->strokes[index].in_pulse ? VERDICT_ABSENT
                                                                            : VERDICT_MOTION;
}

void verdict_pass(const FloatArray *light, const Slope *slope, const Rhythm *rhythm,
                  StrokeList *strokes) {
    Court court = {light, slope, rhythm, strokes->items, strokes->count};
    judge_each(&court);
    drop_lucky(&court);
    for (size_t first = 0, end; first < court.count; first = end) {
        end = run_end(&court, first);
        double from = first > 0 ? court.strokes[first - 1].at : 0;
        double to = end < court.count ? court.strokes[end].at : (double)slope->count;
        double length_s = (to - from) / SLOPE_RATE_HZ;
        bool is_lost = end == court.count && (first == 0 || length_s > LONGEST_INTERVAL_S);
        bool is_brief = end - first < SHORTEST_RUN && !is_lost;
        if (court.strokes[first].verdict == VERDICT_GOOD || is_brief) {
            continue;
        }
        Run run = {first,
                   end,
                   length_s,
                   loudness(&court, first, end, 0.5),
                   {loudness(&court, first - size_min(first, SHORTEST_RUN), first, 0.5),
                    loudness(&court, end, size_min(end + SHORTEST_RUN, court.count), 0.5)},
                   length_s > LONG_S && loudness(&court, first, end, 0.75) <
                                            STEADY_SPREAD * loudness(&court, first, end, 0.25)};
        for (size_t i = first; i < end; i++) {
            court.strokes[i].verdict = judge_drowned(&court, &run, i);
        }
    }
}
