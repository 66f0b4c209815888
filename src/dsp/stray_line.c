// With a line of share b, the signal is the carrier times 1 + b exp(iwt). The logarithm of that has
// one side only, so its real part, which is the error of the amplitude, is the Hilbert transform of
// its imaginary part, which is the phase.
#include "dsp/stray_line.h"

#include "base/constants.h"
#include "dsp/light.h"
#include "dsp/linear_prediction.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// In samples: what is handed on at a time, and the transform's reach to each side.
enum { HOP = LIGHT_RATE_HZ / 4, REACH = 5 * LIGHT_RATE_HZ, KEPT = 2 * REACH };
// The swing is sought between samples this far apart: one lag for fast beats and one for slow.
enum { LAG_COUNT = 2, LONGEST_LAG = 24, SOUGHT_EVERY = 5, JUDGED_HOPS = 2 * REACH / HOP };
static const size_t LAGS[LAG_COUNT] = {6, LONGEST_LAG};
// The correlation at which a line is taken up and let go, and the former times the root of the
// hops that it is the mean of, where noise gives 0.5.
static const double FOUND = 0.4, LOST = 0.2, FOUND_BEYOND_CHANCE = 2.5;
// No line that is weaker than the carrier turns it this far in a sample; noise alone does.
static const float WILDEST_TURN_RAD = 0.5F;

enum { X, Y, TURN, ROW_COUNT };

struct StrayFilter {
    bool may_wait;
    FloatArray rows[ROW_COUNT]; // TURN is NaN where the phase means nothing
    size_t given, judged;       // samples of the rows
    float swings[JUDGED_HOPS][LAG_COUNT];
    size_t hop_count, total_count;
    double side, gain; // 1 for a line above the carrier, -1 below, 0 for none; and its fade
    double taps[REACH / 2];
    double last_error, squares, step_squares, sides, taken, last_s;
};

StrayFilter *stray_filter_create(bool may_wait) {
    StrayFilter *filter = calloc(1, sizeof *filter);
    if (filter != NULL) {
        filter->may_wait = may_wait;
    }
    return filter;
}

// The odd taps of a windowed Hilbert transformer, less what would answer to a steady drift.
static void make_taps(double taps[REACH / 2]) {
    double moment = 0;
    double spread = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < REACH / 2; i++) {
            double lag = 2 * (double)i + 1;
            double window = pow(cos(PI / 2 * lag / REACH), 4);
            taps[i] = window * (2 / PI / lag - (pass > 0 ? lag * moment / spread : 0));
            moment += pass == 0 ? taps[i] * lag : 0;
            spread += pass == 0 ? window * lag * lag : 0;
        }
    }
}

static bool take(StrayFilter *filter, const float *x, const float *y, const float *steering,
                 size_t count) {
    FloatArray *rows = filter->rows;
    size_t first = rows[X].count;
    for (size_t row = 0; row < ROW_COUNT; row++) {
        if (!array_reserve(&rows[row], first + count + 1)) {
            return false;
        }
        rows[row].count += count;
    }
    for (size_t i = 0, at = first; i < count; i++, at++) {
        double old_x = at > 0 ? rows[X].items[at - 1] : NAN;
        double old_y = at > 0 ? rows[Y].items[at - 1] : NAN;
        double along = x[i] * old_x + y[i] * old_y;
        float slope = (float)((y[i] * old_x - x[i] * old_y) / along);
        bool is_tame = along > 0 && fabsf(slope) < WILDEST_TURN_RAD;
        rows[X].items[at] = x[i];
        rows[Y].items[at] = y[i];
        rows[TURN].items[at] = is_tame ? slope - slope * slope * slope / 3 + steering[i] : NAN;
    }
    return true;
}

// How well the phase's bend follows the amplitude's slope in the hop that ends at `end`: from -1
// for a line below the carrier to 1 for one above.
static void measure_swing(const StrayFilter *filter, size_t end, float swings[LAG_COUNT]) {
    enum { LENGTH = HOP + 2 * LONGEST_LAG };
    const float *x = filter->rows[X].items + end - LENGTH;
    const float *y = filter->rows[Y].items + end - LENGTH;
    const float *turns = filter->rows[TURN].items + end - LENGTH;
    float phase[LENGTH] = {0};
    for (size_t i = 1; i < LENGTH; i++) {
        phase[i] = phase[i - 1] + turns[i];
    }
    for (size_t k = 0; k < LAG_COUNT; k++) {
        size_t lag = LAGS[k];
        double product = 0;
        double slopes = 0;
        double bends = 0;
        for (size_t i = LENGTH - 1 - lag; i + HOP + lag >= LENGTH; i -= SOUGHT_EVERY) {
            size_t early = i - lag / 2;
            size_t late = i + lag / 2;
            double late_power = (double)x[late] * x[late] + (double)y[late] * y[late];
            double early_power = (double)x[early] * x[early] + (double)y[early] * y[early];
            double slope = (late_power - early_power) / (late_power + early_power);
            double bend = phase[i + lag] - 2 * phase[i] + phase[i - lag];
            product += slope * bend;
            slopes += slope * slope;
            bends += bend * bend;
        }
        // A line's slope is at least half its bend. A wandering clock bends the phase alone.
        swings[k] = bends > 0 && slopes > bends / 8 ? (float)(product / sqrt(slopes * bends)) : 0;
    }
}

static void choose_side(StrayFilter *filter) {
    size_t count = size_min(filter->hop_count, JUDGED_HOPS);
    double means[LAG_COUNT] = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < LAG_COUNT; k++) {
            means[k] += filter->swings[i][k];
        }
    }
    // The long lag gets the side of a fast beat wrong, so the short one comes first.
    for (size_t k = 0; count > 0 && k < LAG_COUNT; k++) {
        double mean = means[k] / (double)count;
        if (mean * filter->side > LOST ||
            fabs(mean) > fmax(FOUND, FOUND_BEYOND_CHANCE / sqrt((double)count))) {
            filter->side = copysign(1, mean);
            return;
        }
    }
    filter->side = 0;
}

// As predict_beyond, but through the means of groups: a few taps then span a slow beat.
static void continue_turns(float *edge, ptrdiff_t direction, size_t known, size_t wanted) {
    enum { GROUP = 4, MOST = REACH / GROUP + 2 };
    if (wanted == 0) {
        return;
    }
    float means[2 * MOST] = {0};
    size_t groups = size_max(size_min(known / GROUP, MOST), 1);
    float *last = means + groups - 1;
    for (size_t i = 0; i < size_min(groups * GROUP, known); i++) {
        *(last - i / GROUP) += edge[-(ptrdiff_t)i * direction] / (float)size_min(GROUP, known);
    }
    predict_beyond(last, 1, groups, wanted / GROUP + 2);
    for (size_t i = 0; i < wanted; i++) {
        const float *mean = last + 1 + i / GROUP;
        float away = ((float)(i % GROUP) + 0.5F) / GROUP - 0.5F;
        edge[(ptrdiff_t)(i + 1) * direction] = mean[0] + away * (mean[1] - mean[-1]) / 2;
    }
}

// The transform for `count` samples from `first` on, whose turns are all known.
static void transform(StrayFilter *filter, size_t first, size_t count, size_t known_end,
                      double errors[HOP]) {
    const float *all = filter->rows[TURN].items;
    size_t before = 0;
    size_t after = 0;
    while (before < size_min(first, REACH) && !isnan(all[first - before - 1])) {
        before++;
    }
    while (after < size_min(known_end - first - count, REACH) &&
           !isnan(all[first + count + after])) {
        after++;
    }
    float turns[2 * REACH + HOP];
    size_t known = before + count + after;
    memcpy(turns + REACH - before, all + first - before, known * sizeof *turns);
    continue_turns(turns + REACH - before, -1, known, REACH - before);
    continue_turns(turns + REACH + count + after - 1, 1, known, REACH - after);
    double phase[2 * REACH + HOP] = {0};
    for (size_t i = 1; i < 2 * (size_t)REACH + count; i++) {
        phase[i] = phase[i - 1] + turns[i];
    }
    if (filter->taps[0] == 0) {
        make_taps(filter->taps);
    }
    memset(errors, 0, HOP * sizeof *errors);
    for (size_t k = 0; k < REACH / 2; k++) {
        for (size_t i = 0; i < count; i++) {
            errors[i] +=
                filter->taps[k] * (phase[REACH + i + 2 * k + 1] - phase[REACH + i - 2 * k - 1]);
        }
    }
}

static void correct(StrayFilter *filter, size_t count, size_t known_end, float *x, float *y) {
    const float *turns = filter->rows[TURN].items + filter->given;
    for (size_t first = 0, end = 0; first < count; first = end + 1) {
        for (end = first; end < count && !isnan(turns[end]);) {
            end++;
        }
        double errors[HOP];
        if (end > first) {
            transform(filter, filter->given + first, end - first, known_end, errors);
        }
        for (size_t i = first; i < end; i++) {
            double error = errors[i - first];
            filter->gain += fmax(-1.0 / HOP, fmin(filter->side - filter->gain, 1.0 / HOP));
            float factor = (float)exp(-filter->gain * error);
            x[i] *= factor;
            y[i] *= factor;
            filter->squares += error * error;
            filter->step_squares += i > first ? pow(error - filter->last_error, 2) : 0;
            filter->last_error = error;
            filter->sides += filter->side;
            filter->taken++;
        }
    }
    filter->last_s = (double)(filter->total_count + count) / LIGHT_RATE_HZ;
}

static bool give_hop(StrayFilter *filter, size_t count, size_t known_end, FloatArray xy[2]) {
    for (; filter->judged + HOP <= known_end; filter->judged += HOP) {
        if (filter->judged >= 2 * (size_t)LONGEST_LAG) {
            measure_swing(filter, filter->judged + HOP,
                          filter->swings[filter->hop_count++ % JUDGED_HOPS]);
        }
    }
    choose_side(filter);
    filter->gain = filter->total_count == 0 ? filter->side : filter->gain;
    if (!float_array_append(&xy[0], filter->rows[X].items + filter->given, count) ||
        !float_array_append(&xy[1], filter->rows[Y].items + filter->given, count)) {
        return false;
    }
    if (filter->side != 0 || fabs(filter->gain) > 0.5 / HOP) {
        correct(filter, count, known_end, xy[0].items + xy[0].count - count,
                xy[1].items + xy[1].count - count);
    }
    filter->given += count;
    filter->total_count += count;
    return true;
}

bool stray_filter_process(StrayFilter *filter, const float *x, const float *y,
                          const float *steering, size_t count, bool is_last, FloatArray xy[2]) {
    if (filter->given > 2 * (size_t)KEPT) {
        for (size_t row = 0; row < ROW_COUNT; row++) {
            signal_drop(&filter->rows[row], KEPT);
        }
        filter->given -= KEPT;
        filter->judged -= KEPT;
    }
    bool has_memory = take(filter, x, y, steering, count);
    size_t held = filter->rows[X].count;
    size_t wanted = HOP + (filter->may_wait ? REACH : 0);
    while (has_memory && filter->given + (is_last ? 1 : wanted) <= held) {
        has_memory = give_hop(filter, size_min(HOP, held - filter->given),
                              size_min(held, filter->given + wanted), xy);
    }
    return has_memory;
}

StrayLine stray_filter_line(const StrayFilter *filter) {
    if (!(filter->squares > 0)) {
        return (StrayLine){0};
    }
    double step_rad = sqrt(filter->step_squares / filter->squares * HOP / (HOP - 1));
    return (StrayLine){filter->taken / LIGHT_RATE_HZ, filter->last_s,
                       copysign(step_rad * LIGHT_RATE_HZ / (2 * PI), filter->sides),
                       sqrt(2 * filter->squares / filter->taken)};
}

void stray_filter_destroy(StrayFilter *filter) {
    for (size_t row = 0; filter != NULL && row < ROW_COUNT; row++) {
        free(filter->rows[row].items);
    }
    free(filter);
}
