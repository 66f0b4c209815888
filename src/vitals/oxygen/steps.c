#include "vitals/oxygen/steps.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// The tracks in which a step is sought: each LED's log level, and the log of their ratio.
enum { TRACK_RATIO = LED_COUNT, TRACK_COUNT };

enum {
    POINTS_PER_S = 4,
    JUMP_REACH = 3,                 // a step is over within this many points to either side
    SLOPE_REACH = 3 * POINTS_PER_S, // blood keeps its pace for this long to either side
    SETTLING = 2,                   // points for the foot and the tail of a step
    USUAL_STEP = 3 * POINTS_PER_S,
};

// Blood moves a level by less than this in 1.5 s, beyond its pace. It moves both LEDs together, so
// their ratio is steadier.
static const double LEAST_LOG_SIZE[TRACK_COUNT] = {0.025, 0.025, 0.012};
// A step is this many times the usual change in 1.5 s, which breathing and noise make.
static const double USUAL_CHANGES = 10;
// The usual change is this quantile of all, so that it holds among many steps.
static const double USUAL_QUANTILE = 0.35;
// Blood may change the level unseen in a bad stretch, so a longer one needs a larger step: in
// proportion, up to this factor.
static const double MOST_ALLOWANCE = 6;

typedef struct {
    double start_s;
    size_t count, track_count;
    float *tracks[TRACK_COUNT], *scratch;
    double limit[TRACK_COUNT];
} Levels;

static double point_time_s(const Levels *levels, size_t point) {
    return levels->start_s + (double)point / POINTS_PER_S;
}

// A mean over exactly one beat holds no pulse, and blurs a step far less than a low-pass would.
static float log_beat_mean(const Light *light, Led led, double time_s, double bpm) {
    size_t total = light->led[0].count;
    size_t length = size_min((size_t)lround(60 * LIGHT_RATE_HZ / bpm), total);
    double first = round((time_s - light->start_s) * LIGHT_RATE_HZ - (double)length / 2);
    size_t offset = (size_t)clamp(first, 0, (double)(total - length));
    double mean = fabs(stats_mean(light->led[led].items + offset, length));
    return isnormal(mean) ? logf((float)mean) : NAN;
}

static void fill_tracks(Levels *levels, const Light *light, const Pulse *pulse,
                        const Series *series) {
    double bpm = isnan(pulse->heart_rate_bpm) ? 60 : pulse->heart_rate_bpm;
    for (size_t i = 0; i < levels->count; i++) {
        double own_bpm = series->items[i / POINTS_PER_S].hr_bpm;
        bpm = isnan(own_bpm) ? bpm : own_bpm;
        for (Led led = 0; led < light->led_count; led++) {
            levels->tracks[led][i] = log_beat_mean(light, led, point_time_s(levels, i), bpm);
        }
        if (levels->track_count == TRACK_COUNT) {
            levels->tracks[TRACK_RATIO][i] = levels->tracks[LED_RED][i] - levels->tracks[LED_IR][i];
        }
    }
}

static double change_around(const Levels *levels, size_t track, size_t point) {
    return levels->tracks[track][size_min(point + JUMP_REACH, levels->count - 1)] -
           levels->tracks[track][point - size_min(point, JUMP_REACH)];
}

static double find_limit(const Levels *levels, size_t track) {
    size_t count = 0;
    for (size_t i = 0; i < levels->count; i += POINTS_PER_S) {
        count = stats_append(levels->scratch, count, fabs(change_around(levels, track, i)));
    }
    double usual = stats_quantile(levels->scratch, count, USUAL_QUANTILE);
    return fmax(LEAST_LOG_SIZE[track], USUAL_CHANGES * usual);
}

// The median change from point to point, on both sides of the points from `first` to `last`.
static double slope_beside(const Levels *levels, size_t track, size_t first, size_t last) {
    const float *values = levels->tracks[track];
    float changes[2 * SLOPE_REACH];
    size_t count = 0;
    for (size_t away = 1; away <= SLOPE_REACH; away++) {
        count = stats_append(changes, count,
                             first >= away ? values[first - away + 1] - values[first - away] : NAN);
        count = stats_append(
            changes, count,
            last + away < levels->count ? values[last + away] - values[last + away - 1] : NAN);
    }
    return count > 0 ? stats_median(changes, count) : 0;
}

static bool jumps_at(const Levels *levels, size_t point) {
    for (size_t track = 0; track < levels->track_count; track++) {
        double change = change_around(levels, track, point);
        if (fabs(change) > levels->limit[track] &&
            fabs(change - 2 * JUMP_REACH * slope_beside(levels, track, point, point)) >
                levels->limit[track]) {
            return true;
        }
    }
    return false;
}

static Step measure_step(const Levels *levels, size_t first, size_t last) {
    Step step = {.span = {point_time_s(levels, first), point_time_s(levels, last)}};
    double length = (double)(last - first);
    double allowance = clamp(length / USUAL_STEP, 1, MOST_ALLOWANCE);
    double sizes[TRACK_COUNT] = {0};
    bool lasts = false;
    for (size_t track = 0; track < levels->track_count; track++) {
        const float *values = levels->tracks[track];
        sizes[track] = values[last] - values[first] -
                       fmin(length, 2 * USUAL_STEP) * slope_beside(levels, track, first, last);
        lasts |= fabs(sizes[track]) > allowance * LEAST_LOG_SIZE[track];
    }
    bool is_whole = first > 0 && last + 1 < levels->count;
    for (Led led = 0; led < size_min(levels->track_count, LED_COUNT); led++) {
        step.before[led] = first > 0 ? levels->tracks[led][first] : NAN;
        step.after[led] = last + 1 < levels->count ? levels->tracks[led][last] : NAN;
        step.log_size[led] = lasts && is_whole && isfinite(sizes[led]) ? sizes[led] : 0;
    }
    return step;
}

static bool is_unknown(const Levels *levels, const Pulse *pulse, size_t point) {
    double time_s = point_time_s(levels, point);
    return isnan(levels->tracks[levels->track_count - 1][point]) ||
           pulse_quality(pulse, time_s, time_s) != QUALITY_GOOD;
}

// A step shows as a jump, or hides in a bad stretch. Each run of either is measured end to end.
static bool collect(const Levels *levels, const Pulse *pulse, StepList *steps) {
    for (size_t i = 0; i < levels->count; i++) {
        if (!jumps_at(levels, i) && !is_unknown(levels, pulse, i)) {
            continue;
        }
        size_t first = i - size_min(i, SETTLING);
        size_t last = i;
        bool has_jump = false;
        for (; i < levels->count && i <= last + 2 * SETTLING; i++) {
            bool jumps = jumps_at(levels, i);
            has_jump |= jumps;
            last = jumps || is_unknown(levels, pulse, i) ? i : last;
        }
        i--;
        Step step = measure_step(levels, first, size_min(last + SETTLING, levels->count - 1));
        if ((has_jump || step_lasts(&step)) && !array_push(steps, step)) {
            return false;
        }
    }
    return true;
}

bool steps_find(const Light *light, const Pulse *pulse, const Series *series, StepList *steps) {
    *steps = (StepList){0};
    if (series->count == 0) {
        return true;
    }
    Levels levels = {.start_s = series->items[0].time_s,
                     .count = series->count * POINTS_PER_S,
                     .track_count = light->led_count == LED_COUNT ? TRACK_COUNT : 1};
    levels.scratch = calloc((TRACK_COUNT + 1) * levels.count, sizeof(float));
    if (levels.scratch == NULL) {
        return false;
    }
    for (size_t track = 0; track < TRACK_COUNT; track++) {
        levels.tracks[track] = levels.scratch + (track + 1) * levels.count;
    }
    fill_tracks(&levels, light, pulse, series);
    for (size_t track = 0; track < size_min(levels.track_count, TRACK_COUNT); track++) {
        levels.limit[track] = find_limit(&levels, track);
    }
    bool is_done = collect(&levels, pulse, steps);
    free(levels.scratch);
    return is_done;
}
