#include "formats/table/time_axis.h"

#include "base/array.h"
#include "formats/table/bounds.h"

#include <math.h>
#include <stdlib.h>

enum {
    // Short holes that come this often are uneven sampling, and are interpolated.
    FREQUENT_HOLES = 8,
    ROWS_TO_A_FREQUENT_HOLE = 500,
    // So many long steps that still keep to one line come from rounding, not from lost rows.
    LEAST_ROUNDING_STEPS = 4,
    // How long the time stood still at a restart is not known; this gap keeps the runs apart.
    RESTART_FRAMES = 100,
};

// Rows that lie this share of a step off the grid, beyond their rounding, are still even.
static const double EVEN_SHARE = 0.1;
// A computer stamps what it receives up to this much late, and a pause this long loses nothing.
static const double ARRIVAL_WANDER_S = 0.5;
static const double ARRIVAL_PAUSE_S = 0.25;
// Rows that had waited for the computer come at least this many times as fast as the others.
static const double RUSH = 3;
// Among uneven steps of a pulse wave, a hole this short can be interpolated.
static const double SHORT_HOLE_S = 0.1;
static const double SLOWEST_CARRIER_STEP_S = 0.002;
// Arrival times are believed at this spacing, which averages out their jitter.
static const double KNOT_SPACING_S = 2;
// Far beyond the limit on gaps, and far below what overflows.
static const double MOST_MISSING = 1e12;

typedef struct {
    Axis *axis;
    Times *times;
    TimeKind kind;
    Steps steps;
    double resolution;
    double forgiven;    // the longest pause after which the rows caught up
    double fitted_step; // by least squares within the segments
    double mean_step;   // from their ends
} Fit;

bool axis_take_rows(Axis *axis, int64_t row_count) {
    *axis = (Axis){axis->items, 0, axis->capacity, .step = NAN, .jump = INFINITY, .stride = 1};
    return array_push(axis, (Segment){.row_count = row_count, .frame_count = row_count});
}

// After a computer has stalled, the rows that waited come in a rush: none is lost.
static bool catches_up(Fit *fit, int64_t row, double pause) {
    double rows = pause / fit->steps.mean / 2;
    bool is_stall = fit->kind >= TIME_SECONDS && pause >= ARRIVAL_PAUSE_S && rows >= RUSH;
    if (!(fit->steps.is_coarse || is_stall) || !(rows < (double)(fit->times->count - row)) ||
        fabs(times_at(fit->times, row + (int64_t)rows) - times_at(fit->times, row)) >
            fmax(pause / 2 / RUSH, fit->steps.is_coarse ? fit->steps.median : 0)) {
        return false;
    }
    fit->forgiven = fmax(fit->forgiven, pause);
    return true;
}

// Stops at one segment past the limit, for which the axis has room.
static void cut_segments(Fit *fit, double jump) {
    Axis *axis = fit->axis;
    axis->count = 0;
    axis->jump = jump;
    Segment segment = {0};
    double last = fit->times->first;
    for (int64_t row = 1; row <= fit->times->count && axis->count <= TABLE_MOST_GAPS; row++) {
        double step = row < fit->times->count ? times_at(fit->times, row) - last : INFINITY;
        last += step;
        bool restarts = step < (fit->kind == TIME_INDEX ? 0 : -jump);
        if (restarts || (step > jump && !catches_up(fit, row, step))) {
            segment.row_count = row - segment.first_row;
            axis->items[axis->count++] = segment;
            segment = (Segment){.first_row = row, .restarts = restarts};
            last = row < fit->times->count ? times_at(fit->times, row) : 0;
        }
    }
}

static double segment_end(const Fit *fit, const Segment *segment) {
    return times_at(fit->times, segment->first_row + segment->row_count - 1);
}

// The step between the rows at which a repeating stamp moves on, or NaN if there are too few. A
// line through all of its stairs would be too flat.
static double step_between_ticks(const Fit *fit) {
    double span = 0;
    int64_t rows = 0;
    for (const Segment *segment = fit->axis->items; segment < fit->axis->items + fit->axis->count;
         segment++) {
        int64_t first = segment->first_row + 1;
        int64_t last = segment->first_row + segment->row_count - 1;
        while (first < last && times_at(fit->times, first) == times_at(fit->times, first - 1)) {
            first++;
        }
        while (last > first && times_at(fit->times, last) == times_at(fit->times, last - 1)) {
            last--;
        }
        if (last > first) {
            span += times_at(fit->times, last) - times_at(fit->times, first);
            rows += last - first;
        }
    }
    return rows > 0 ? span / (double)rows : NAN;
}

// Fits parallel lines to the segments, and sets each one's start and the axis's wander.
static void fit_lines(Fit *fit) {
    Axis *axis = fit->axis;
    double products = 0;
    double squares = 0;
    double span = 0;
    for (Segment *segment = axis->items; segment < axis->items + axis->count; segment++) {
        double count = (double)segment->row_count;
        double origin = times_at(fit->times, segment->first_row);
        double sum = 0;
        for (int64_t i = 0; i < segment->row_count; i++) {
            double elapsed = times_at(fit->times, segment->first_row + i) - origin;
            sum += elapsed;
            products += ((double)i - (count - 1) / 2) * elapsed;
        }
        squares += count * (count * count - 1) / 12;
        span += segment_end(fit, segment) - origin;
        segment->start = origin + sum / count;
    }
    // Over n rows with k to a stamp, the line errs by about (k/n)^2 and the ticks by 1/n.
    double stair_rows = fit->steps.median / fit->steps.mean;
    bool has_long_stairs = stair_rows >= 2 && stair_rows * stair_rows * (double)axis->count >
                                                  (double)fit->times->count;
    double tick_step = has_long_stairs ? step_between_ticks(fit) : NAN;
    fit->fitted_step = tick_step > 0 ? tick_step : products / squares;
    fit->mean_step = span / (double)(fit->times->count - (int64_t)axis->count);
    axis->wander = 0;
    for (Segment *segment = axis->items; segment < axis->items + axis->count; segment++) {
        segment->start -= fit->fitted_step * (double)(segment->row_count - 1) / 2;
        for (int64_t i = 0; i < segment->row_count; i++) {
            double distance = fabs(times_at(fit->times, segment->first_row + i) - segment->start -
                                   (double)i * fit->fitted_step);
            axis->wander = distance > axis->wander ? distance : axis->wander;
        }
    }
    axis->uncertainty = 2 * axis->wander * (double)axis->count / span;
}

static bool is_only_rounded(const Fit *fit) {
    // Coarse times move in ticks, which need not be a round number.
    double tick = fmax(fit->resolution, fit->steps.is_coarse ? fit->steps.ordinary : 0);
    return fit->axis->wander <= 0.8 * tick + EVEN_SHARE * fit->fitted_step;
}

// Tries long jumps alone as gaps, and then, among regular steps, also single missing rows.
static bool choose_segments(Fit *fit, Error *error) {
    const Steps *steps = &fit->steps;
    bool in_seconds = fit->kind >= TIME_SECONDS;
    double long_jump =
        fmax(4 * steps->ordinary,
             in_seconds && steps->median >= SLOWEST_CARRIER_STEP_S ? SHORT_HOLE_S : 0);
    if (steps->is_coarse) {
        long_jump = fmax(2.5 * steps->ordinary,
                         fit->kind == TIME_CLOCK || steps->ordinary >= 0.01 ? ARRIVAL_PAUSE_S : 0);
    }
    double short_jump = fmax(1.5 * steps->median, 1.25 * steps->ordinary);
    bool is_regular =
        !steps->is_coarse &&
        steps->ordinary <= fmax(1.3 * steps->median, steps->median + 1.01 * fit->resolution);
    if (fit->kind == TIME_INDEX) {
        long_jump = short_jump = 1.5;
    }
    if (!array_reserve(fit->axis, size_min((size_t)fit->times->count, TABLE_MOST_GAPS + 1))) {
        return fail_memory(error);
    }
    if (is_regular) {
        cut_segments(fit, short_jump);
    }
    size_t short_count = fit->axis->count;
    cut_segments(fit, long_jump);
    if (fit->axis->count > TABLE_MOST_GAPS) {
        return fail(error,
                    "its time jumps more than the limit of %d times: give --rate to take "
                    "the rows as they come",
                    TABLE_MOST_GAPS);
    }
    fit_lines(fit);
    size_t holes = is_regular ? short_count - fit->axis->count : 0;
    bool are_frequent =
        short_count > TABLE_MOST_GAPS ||
        (holes >= FREQUENT_HOLES && (int64_t)holes * ROWS_TO_A_FREQUENT_HOLE > fit->times->count);
    if (holes > 0 && !are_frequent && !(holes >= LEAST_ROUNDING_STEPS && is_only_rounded(fit))) {
        cut_segments(fit, short_jump);
        fit_lines(fit);
    }
    return true;
}

static void place_segments(Fit *fit, bool is_fitted) {
    Axis *axis = fit->axis;
    double next = 0; // where the next frame would lie, were there no gap
    int64_t frame = 0;
    for (Segment *segment = axis->items; segment < axis->items + axis->count; segment++) {
        segment->start = is_fitted ? segment->start : times_at(fit->times, segment->first_row);
        double span = is_fitted ? (double)(segment->row_count - 1) * axis->step
                                : segment_end(fit, segment) - segment->start;
        double missing = segment == axis->items
                             ? 0
                             : fmin(fmax((segment->start - next) / axis->step, 0), MOST_MISSING);
        missing = !segment->restarts ? missing : fit->kind == TIME_INDEX ? 0 : RESTART_FRAMES;
        segment->first_frame = frame + llround(missing);
        segment->frame_count =
            axis->is_resampled ? 1 + (int64_t)fmin(fmax(span / axis->step + 1e-6, 0), MOST_MISSING)
                               : segment->row_count;
        frame = segment->first_frame + segment->frame_count;
        span = axis->is_resampled ? (double)(segment->frame_count - 1) * axis->step : span;
        // What rounding to whole frames left over is carried to the next gap.
        next = segment->start + span + (1 + round(missing) - missing) * axis->step;
    }
}

static bool fit_axis(Axis *axis, Times *times, TimeKind kind, bool takes_rows_as_even,
                     Error *error) {
    if (!axis_take_rows(axis, times->count)) {
        return fail_memory(error);
    }
    if (times->even_count == times->count && times->count > 1) {
        axis->step = times->step;
        axis->jump = 1.5 * times->step;
        axis->uncertainty = 2 * times->scatter / (times->step * (double)(times->count - 1));
        axis->items[0].start = times->first;
        return true;
    }
    Fit fit = {axis, times, kind, steps_survey(times, kind >= TIME_SECONDS),
               .resolution = times_resolution(times)};
    if (fit.steps.backward_count > 2 + times->count / 8 ||
        (fit.steps.median == 0 && fit.steps.backward_count > 0)) {
        return fail(error, "its time runs backwards: sort the rows by time, or give --rate to take "
                           "them as they come");
    }
    if (fit.steps.median == 0) {
        return true;
    }
    fit.resolution = fmin(fit.resolution, fit.steps.median);
    if (!choose_segments(&fit, error)) {
        return false;
    }
    bool is_fitted = is_only_rounded(&fit);
    axis->step = is_fitted ? fit.fitted_step : fit.mean_step;
    if (!(axis->step > 0) || isinf(axis->step)) {
        return axis_take_rows(axis, times->count) || fail_memory(error);
    }
    fit.steps.is_coarse = fit.steps.is_coarse || fit.forgiven > 0;
    double second = kind >= TIME_SECONDS && fmax(axis->jump, fit.forgiven) >= ARRIVAL_PAUSE_S;
    double allowed =
        fmax(fmax(ARRIVAL_WANDER_S * second, 2 * fit.steps.ordinary), 1.5 * fit.forgiven);
    axis->is_resampled = !is_fitted && !takes_rows_as_even && kind >= TIME_SECONDS &&
                         !(fit.steps.is_coarse && axis->wander <= allowed);
    if (fit.steps.is_coarse) {
        double spacing = fmax(KNOT_SPACING_S * second, 8 * fit.steps.ordinary);
        axis->stride = (int64_t)fmin(ceil(spacing / axis->step), (double)times->count);
    }
    axis->burst_rows = fit.steps.burst_rows;
    place_segments(&fit, is_fitted);
    return disk_buffer_check(&times->others, error);
}

// What a board sent before the port was opened comes in a rush, whose stamps say nothing.
static int64_t count_backlog(Times *times) {
    Steps steps = steps_survey(times, true);
    int64_t count = 0;
    double most_lead = fmax(ARRIVAL_PAUSE_S, 2 * steps.ordinary);
    for (int64_t row = times->even_count; row < times->count; row++) {
        double elapsed = times_at(times, row) - times->first;
        double lead = (double)row * steps.mean - RUSH * elapsed;
        if (elapsed < 0 || lead < -ARRIVAL_WANDER_S * RUSH) {
            break;
        }
        // Among coarse stamps the rush may last a tick longer than it seems to.
        count = lead > most_lead - (count > 0 ? RUSH * steps.median : 0) ? row : count;
        most_lead = fmax(most_lead, lead);
    }
    return times->count - count > times->count / 8 + 2 ? count : 0;
}

bool axis_settle(Axis *axis, Times *times, TimeKind kind, bool takes_rows_as_even, Error *error) {
    int64_t backlog =
        kind >= TIME_SECONDS && times->even_count < times->count ? count_backlog(times) : 0;
    if (backlog > 0) {
        times_drop_start(times, backlog);
        bool has_step = fit_axis(axis, times, kind, true, error) && axis->step > 0;
        times_extend_start(times, backlog, has_step ? axis->step : 0);
    }
    bool is_settled = fit_axis(axis, times, kind, takes_rows_as_even, error);
    axis->backlog_rows = backlog;
    return is_settled;
}
