#include "vitals/oxygen/pooling.h"

#include "dsp/stats.h"

#include <math.h>

// Each second's R and perfusion come from the beats this far to either side, like its heart rate.
#define REACH_S 4.0
// Its noise comes from the beats this much further out too, since a few show their scatter badly.
#define NOISE_REACH_S 11.0
// R is withheld when its beats scatter so much that its standard error is a larger share of it.
#define MOST_RATIO_ERROR 0.15
// The interquartile range of a normal distribution, and the median distance between two values
// drawn from it, in standard deviations.
#define QUARTILES_APART 1.349
#define NEIGHBOURS_APART 0.954
// Tukey's fence: a beat this far beyond a quartile is a stray.
#define FENCE_QUARTILE_RANGES 1.5
// One beat alone shows no scatter to judge it by.
#define LEAST_BEATS 2
// A step's span has this much to spare at each end.
#define STEP_MARGIN_S 0.75
// R has jumped at a step when it moved by this many times the scatter of one beat.
#define CLEAR_SCATTERS 3.5
// A jump is measured on a few beats, so about this share of it stays.
#define JUMP_LEFT_SHARE 0.2

// The R beside a step is the median of this many beats, sought among so many.
enum { SIDE_BEATS = 3, SIDE_REACH_BEATS = 24 };

double pool_depth(const BeatPool *pool, Led led, size_t first, size_t end) {
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        if (!isnan(pool->depths[i].depth[led])) {
            pool->scratch[count++] = (float)fmin(pool->depths[i].depth[led], 1);
        }
    }
    return stats_median(pool->scratch, count);
}

static bool has_ratio(const BeatDepth *depth) {
    return isfinite(depth->ratio_r) && isfinite(depth->weight);
}

// Red's terms summed over IR's, which noise does not bias as it does a mean of ratios. A stray beat
// counts as if it lay at the fence around the others.
double pool_ratio(const BeatPool *pool, size_t first, size_t end) {
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        if (has_ratio(&pool->depths[i])) {
            pool->scratch[count++] = pool->depths[i].ratio_r;
        }
    }
    double low = stats_quantile(pool->scratch, count, 0.25);
    double high = stats_quantile(pool->scratch, count, 0.75);
    double fence = FENCE_QUARTILE_RANGES * (high - low);
    double sum = 0;
    double total = 0;
    for (size_t i = first; i < end; i++) {
        const BeatDepth *depth = &pool->depths[i];
        if (has_ratio(depth)) {
            sum += depth->weight * clamp(depth->ratio_r, low - fence, high + fence);
            total += depth->weight;
        }
    }
    double ratio_r = sum / total;
    double standard_error = (high - low) / QUARTILES_APART / sqrt((double)count);
    bool is_clear = count >= LEAST_BEATS && ratio_r >= 1 / MOST_RATIO && ratio_r <= MOST_RATIO &&
                    standard_error <= MOST_RATIO_ERROR * ratio_r;
    return is_clear ? ratio_r : NAN;
}

double pool_perfusion_pct(const BeatPool *pool, size_t first, size_t end) {
    double depth = pool_depth(pool, pool->perfused, first, end);
    return depth <= DEEPEST_PULSE ? 100 * depth : NAN;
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

// The standard deviation of one beat's R around a span. It comes from the differences between
// neighbouring beats, which a real change of saturation hardly widens.
static double beat_scatter(const BeatPool *pool, Span span) {
    size_t end = beats_before(pool->beats, span.end_s + NOISE_REACH_S);
    size_t count = 0;
    float earlier = NAN;
    for (size_t i = beats_before(pool->beats, span.start_s - NOISE_REACH_S); i < end; i++) {
        if (has_ratio(&pool->depths[i])) {
            count = stats_append(pool->scratch, count, fabsf(pool->depths[i].ratio_r - earlier));
            earlier = pool->depths[i].ratio_r;
        }
    }
    return stats_median(pool->scratch, count) / NEIGHBOURS_APART;
}

static double ratio_error(const BeatPool *pool, Span span) {
    size_t end = beats_before(pool->beats, span.end_s);
    double count = 0;
    for (size_t i = beats_before(pool->beats, span.start_s); i < end; i++) {
        count += has_ratio(&pool->depths[i]);
    }
    return beat_scatter(pool, span) / sqrt(count);
}

static double ratio_over(const BeatPool *pool, Span span) {
    return pool_ratio(pool, beats_before(pool->beats, span.start_s),
                      beats_before(pool->beats, span.end_s));
}

void pool_drop_steps(BeatPool *pool, const StepList *steps) {
    for (size_t k = 0; k < steps->count; k++) {
        Span span = steps->items[k].span;
        size_t end = beats_before(pool->beats, span.end_s - STEP_MARGIN_S);
        for (size_t i = beats_before(pool->beats, span.start_s + STEP_MARGIN_S); i < end; i++) {
            pool->depths[i] = (BeatDepth){{NAN, NAN}, NAN, NAN};
        }
    }
}

// The log of R just beside a beat, looking back or ahead, and how much it changes in a few beats
// there. NaN if too few beats are near.
typedef struct {
    double log_ratio, change;
} Side;

static Side side_of(const BeatPool *pool, size_t beat, bool is_ahead) {
    float logs[2 * SIDE_BEATS];
    size_t count = 0;
    size_t most = size_min(is_ahead ? pool->beats->count - beat : beat, SIDE_REACH_BEATS);
    for (size_t away = 0; away < most && count < COUNT_OF(logs); away++) {
        const BeatDepth *depth = &pool->depths[is_ahead ? beat + away : beat - away - 1];
        count = stats_append(logs, count, has_ratio(depth) ? logf(depth->ratio_r) : NAN);
    }
    size_t near = size_min(count, SIDE_BEATS);
    double log_ratio = stats_median(logs, near);
    return (Side){log_ratio,
                  count > near ? fabs(stats_median(logs + near, count - near) - log_ratio) : 0};
}

// A step of gain leaves R alone, but one of a sensor's offset does not. Returns the log of the
// factor by which R jumps, or 0 where its noise and its pace on either side explain the change.
static double ratio_jump(const BeatPool *pool, const Step *step, size_t beat) {
    Side before = side_of(pool, beat, false);
    Side after = side_of(pool, beat, true);
    double jump = after.log_ratio - before.log_ratio;
    double scatter = beat_scatter(pool, step->span) / exp(before.log_ratio);
    return step_lasts(step) &&
                   fabs(jump) > CLEAR_SCATTERS * scatter + 2 * fmin(before.change, after.change)
               ? jump
               : 0;
}

// From the last step back, so that each is measured between beats on one scale. Returns the largest
// factor that was taken out.
static double take_out_steps(BeatPool *pool, StepList *steps) {
    double largest = 0;
    for (size_t k = steps->count; k-- > 0;) {
        Step *step = &steps->items[k];
        size_t first = beats_before(pool->beats, (step->span.start_s + step->span.end_s) / 2);
        double jump = step->ratio_jump = ratio_jump(pool, step, first);
        for (size_t i = first; jump != 0 && i < pool->beats->count; i++) {
            pool->depths[i].ratio_r /= (float)exp(jump);
        }
        largest = fmax(largest, fabs(jump));
    }
    return exp(largest);
}

// What may be left, around a second, of the jumps that were taken out of R, as a share of it.
static double jump_error(const StepList *steps, double time_s) {
    double error = 0;
    for (size_t k = 0; k < steps->count; k++) {
        Span span = steps->items[k].span;
        if (time_s > span.start_s - NOISE_REACH_S && time_s < span.end_s + NOISE_REACH_S) {
            error = hypot(error, JUMP_LEFT_SHARE * steps->items[k].ratio_jump);
        }
    }
    return error;
}

double pool_seconds(BeatPool *pool, StepList *steps, Series *series) {
    for (size_t i = 0; i < series->count; i++) {
        Second *second = &series->items[i];
        if (second->quality == QUALITY_GOOD) {
            Span reach = good_reach(series, i);
            size_t first = beats_before(pool->beats, reach.start_s);
            size_t end = beats_before(pool->beats, reach.end_s);
            second->perfusion_pct = pool_perfusion_pct(pool, first, end);
            second->steady_ratio_r = second->ratio_r = pool_ratio(pool, first, end);
        }
    }
    double largest_jump = take_out_steps(pool, steps);
    for (size_t i = 0; i < series->count; i++) {
        Second *second = &series->items[i];
        if (!isnan(second->ratio_r)) {
            Span reach = good_reach(series, i);
            second->steady_ratio_r = largest_jump > 1 ? ratio_over(pool, reach) : second->ratio_r;
            second->ratio_error = hypot(ratio_error(pool, reach),
                                        second->steady_ratio_r * jump_error(steps, second->time_s));
        }
    }
    return largest_jump;
}
