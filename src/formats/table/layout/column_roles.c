// Decides which column is the time, in what unit, and which columns are channels.
#include "formats/table/layout/stages.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char INDEX_WORDS[] =
    "index idx i n no nr num number sample samples sequence seq x count counter cnt frame row id "
    "point points scan unnamed";

// A board that prints a pulse wave samples within these rates. They are less than a thousandfold
// apart, so at most one unit of a timer fits.
static const double SLOWEST_BOARD_HZ = 5;
static const double FASTEST_BOARD_HZ = 2500;
static const double DAY_S = 86400;
// A signal may rise for a while, but not steadily for so many rows.
enum { LONG_RAMP_ROWS = 200 };

static bool is_in_seconds(const Column *column) {
    return strcmp(column->title.unit, "s") == 0;
}

// A unit that the numbers themselves prove, or 0: they are today's date, or the header's rate fits.
static double proven_unit_s(const Column *column, double header_rate_hz) {
    static const double UNITS_S[] = {1, 1e-3, 1e-6, 1e-9, 60};
    double step = column->seen.step;
    double first = column->values[0];
    for (const double *unit_s = UNITS_S; unit_s < UNITS_S + COUNT_OF(UNITS_S); unit_s++) {
        bool is_date = *unit_s <= 1 && is_unix_time(first * *unit_s) && step * *unit_s < 100;
        if (is_date || fabs(step * *unit_s * header_rate_hz - 1) < 0.1) {
            return *unit_s;
        }
    }
    // The days of this century, as a spreadsheet and as MATLAB count them.
    bool is_date = (first > 36526 && first < 73050) || (first > 730486 && first < 767010);
    return is_date && step < 1e-3 ? DAY_S : 0;
}

// How well a column serves as the time: the higher the better.
typedef enum { RANK_NONE, RANK_INDEX, RANK_RAMP, RANK_CLOCK, RANK_NAMED, RANK_SECONDS } Rank;

static Rank rank_column(const Layout *layout, const Column *column, bool is_first) {
    const char *name = column->title.name;
    if (column->value_count == 0 || !(column->is_dense || is_first)) {
        return RANK_NONE;
    }
    if (column->is_clock) {
        return RANK_CLOCK;
    }
    bool is_named = name_is_time(name) && strcmp(column->title.unit, "V") != 0;
    bool rises = column->seen.rises || column->seen.advances;
    if (is_in_seconds(column) && (rises || (is_named && is_first))) {
        return RANK_SECONDS;
    }
    if (is_named && (rises || (layout->is_log && is_first))) {
        return RANK_NAMED;
    }
    if (layout->column_count > 1 && column->seen.counts_rows &&
        (name_has_word(name, INDEX_WORDS) ||
         (is_first && (name[0] == '\0' || column->value_count > 10)))) {
        return RANK_INDEX;
    }
    bool is_last = column + 1 == layout->columns + layout->column_count;
    bool is_unnamed = name[0] == '\0' || name_has_word(name, "x");
    if (is_unnamed && layout->column_count > 1 && column->value_count >= LONG_RAMP_ROWS &&
        column->seen.is_ramp && column->seen.fall_count == 0 && column->seen.step > 1) {
        return RANK_RAMP;
    }
    return is_first && !is_last && column->seen.is_ramp &&
                   (is_unnamed ||
                    (column->title.scale == 0 && proven_unit_s(column, layout->info.rate_hz) > 0))
               ? RANK_RAMP
               : RANK_NONE;
}

// Whether a rate is one that sound cards have and nothing else would.
static bool is_audio_rate(double rate_hz) {
    return fabs(remainder(rate_hz, 11025)) < 10 || fabs(rate_hz - 48000) < 10;
}

static bool is_board_step(double step_s) {
    return step_s * SLOWEST_BOARD_HZ <= 1 && step_s * FASTEST_BOARD_HZ >= 1;
}

// An oscilloscope's seconds step as finely, but start near 0 and give no whole rate as days.
static bool holds_day_fractions(const Column *column, bool is_log) {
    double first = column->values[0];
    double step_s = column->seen.step * DAY_S;
    if (is_log) {
        return first >= 0 && column->seen.most < 1 && step_s > 0;
    }
    return first >= 0 && first < 1 && is_board_step(step_s) &&
           (first > 0.1 || fabs(remainder(1 / step_s, 1)) < 0.02);
}

// For a time that states no unit. Only one that makes a usual rate is assumed, and not in silence.
static void infer_unit(Layout *layout, Column *column, bool is_named, bool has_rate) {
    Timing *timing = &layout->timing;
    double step = column->seen.step;
    double unit_s = proven_unit_s(column, layout->info.rate_hz);
    bool is_sure = unit_s > 0 || layout->is_log;
    if (unit_s == 0 && !has_rate && holds_day_fractions(column, layout->is_log)) {
        unit_s = DAY_S;
    } else if (unit_s == 0 && (layout->is_log || ((step < 0.9 || column->value_count == 1) &&
                                                  (is_named || !column->seen.is_whole)))) {
        unit_s = 1;
        is_sure = is_sure || (!(step > 0.1) && !(step > 0.01 && is_audio_rate(1000 / step)));
    } else if (unit_s == 0 && !column->seen.counts_rows && step >= 0.9 && (is_named || !has_rate)) {
        timing->is_guessed = !is_named;
        unit_s = is_board_step(step * 1e-3)   ? 1e-3
                 : is_board_step(step * 1e-6) ? 1e-6
                 : is_board_step(step * 1e-9) ? 1e-9
                                              : 0;
    }
    timing->unit_s = unit_s;
    timing->kind = unit_s > 0 ? TIME_SECONDS : TIME_TICKS;
    column->title.scale = unit_s > 0 ? unit_s : 1;
    const char *unit = unit_s > 60     ? "days"
                       : unit_s > 1    ? "minutes"
                       : unit_s == 1   ? "seconds"
                       : unit_s > 1e-4 ? "ms"
                       : unit_s > 1e-7 ? "µs"
                                       : "ns";
    if (unit_s == 0 && !has_rate) {
        warnings_add(&layout->warnings, WARNING_AMBIGUOUS,
                     "%s rises by %.6g a row and states no unit: give --rate, which is %.6g if it "
                     "counts ms and %.6g if µs",
                     timing->name, step, 1e3 / step, 1e6 / step);
    } else if (!is_sure && !has_rate) {
        warnings_add(&layout->warnings, WARNING_AMBIGUOUS,
                     "%s states no unit and is taken as %s: if about %.3g Hz is wrong, give --rate",
                     timing->name, unit, 1 / (step * unit_s));
    }
    if (unit_s > 0) {
        text_append(timing->name, sizeof timing->name, ", taken as %s", unit);
    }
}

static void set_timing(Layout *layout, Column *column, Rank rank, const FileOptions *options) {
    Timing *timing = &layout->timing;
    column->role = ROLE_TIME;
    timing->kind = rank == RANK_INDEX ? TIME_INDEX : column->is_clock ? TIME_CLOCK : TIME_SECONDS;
    column->title.scale = rank == RANK_SECONDS ? column->title.scale : 1;
    if (column->title.name[0] != '\0') {
        snprintf(timing->name, sizeof timing->name, "column '%s'", column->title.name);
    } else if (column->is_clock) {
        text_copy(timing->name, sizeof timing->name, "the clock times");
    } else {
        snprintf(timing->name, sizeof timing->name, "column %td", column - layout->columns + 1);
    }
    if (rank == RANK_NAMED || rank == RANK_RAMP) {
        infer_unit(layout, column, rank == RANK_NAMED,
                   options->rate_hz > 0 || layout->info.rate_hz > 0);
    }
}

// The time of another run or channel has the same title; without titles, it is a ramp.
static bool repeats_time(const Column *time, const Column *other) {
    const char *name = time->title.name;
    return strcmp(name, other->title.name) == 0 &&
           (name[0] != '\0'
                ? other->seen.rises
                : other->seen.is_ramp && fabs(other->seen.step / time->seen.step - 1) < 0.01);
}

// Whether most rows of two timers are more than a step apart, once each counts from its start.
static bool drift_apart(const Column *time, const Column *other, double scale) {
    size_t count = size_min(time->value_count, other->value_count);
    size_t apart = 0;
    for (size_t i = 0; i < count; i++) {
        double elapsed = time->values[i] - time->values[0];
        apart += fabs(elapsed - (other->values[i] - other->values[0]) * scale) > time->seen.step;
    }
    return 4 * apart > count;
}

// Runs side by side, each with a time of its own, can share rows only while their times agree.
static void keep_first_run(Layout *layout, const Column *time, const Rank *ranks) {
    bool is_apart = false;
    bool has_channel = false;
    Rank rank = ranks[time - layout->columns];
    for (const Column *other = time + 1; other < layout->columns + layout->column_count; other++) {
        size_t place = (size_t)(other - layout->columns);
        bool is_twin = (other->role == ROLE_CHANNEL && repeats_time(time, other)) ||
                       (ranks[place] == rank && rank < RANK_SECONDS &&
                        fabs(log(other->seen.step / time->seen.step)) < log(10));
        layout->columns[place].role = is_twin ? ROLE_IGNORED : other->role;
        bool is_time = is_twin || (ranks[place] == RANK_SECONDS && is_in_seconds(time));
        bool has_more = other + 1 < layout->columns + layout->column_count;
        if (has_channel && has_more && !is_apart && is_time && layout->dialect.delimiter != '\0') {
            double scale = is_twin ? 1 : other->title.scale / time->title.scale;
            double offset = fabs(other->values[0] * scale - time->values[0]);
            is_apart = drift_apart(time, other, scale);
            if (is_apart) {
                warnings_add(&layout->warnings, WARNING_DROPPED,
                             "the columns from %zu on have other times than the first run, and are "
                             "left out: to read them, export that run alone",
                             place + 1);
            } else if (offset > 2 * time->seen.step) {
                warnings_add(
                    &layout->warnings, WARNING_AMBIGUOUS,
                    "the time in column %zu starts elsewhere than the first, yet each row "
                    "is taken as one moment: R is wrong unless the LEDs were read together",
                    place + 1);
            }
        }
        has_channel = has_channel || other->role == ROLE_CHANNEL;
        layout->columns[place].role = is_apart ? ROLE_IGNORED : other->role;
    }
}

// In ">red:1200:512" the label names the last number, and the first is a timer.
static void move_labels_past_timers(Layout *layout) {
    for (size_t i = 0; i + 1 < layout->column_count; i++) {
        Column *column = &layout->columns[i];
        if (column[1].title.name[0] == '\0' && column->title.scale == 0 &&
            !name_is_time(column->title.name) && !name_has_word(column->title.name, INDEX_WORDS) &&
            !column->is_clock && column->seen.is_whole && column->seen.is_ramp) {
            column[1].title = column->title;
            column->title = (Title){0};
        }
    }
}

// A title in an unknown language may mean time, or it may be an angle.
static void warn_of_unknown_ramp(Layout *layout) {
    const Column *first = &layout->columns[0];
    if (layout->column_count > 1 && first->seen.is_ramp && first->seen.step < 1) {
        warnings_add(&layout->warnings, WARNING_AMBIGUOUS,
                     "column '%s' rises steadily but is not titled as a time: if it is one in "
                     "seconds, give --rate %.6g",
                     first->title.name, 1 / first->seen.step);
    }
}

void roles_assign(Layout *layout, const FileOptions *options) {
    if (layout->dialect.delimiter == '\0') {
        move_labels_past_timers(layout);
    }
    Rank ranks[TABLE_MOST_COLUMNS] = {0};
    size_t best = 0;
    bool is_first = true;
    for (size_t i = 0; i < layout->column_count; i++) {
        Column *column = &layout->columns[i];
        ranks[i] = rank_column(layout, column, is_first);
        // What follows a terminal's stamp or an index may be the board's own timer.
        is_first =
            is_first && (!column->is_dense || ranks[i] == RANK_CLOCK || ranks[i] == RANK_INDEX);
        best = ranks[i] > ranks[best] ? i : best;
        // A column that starts empty may fill later. A duration is no signal.
        bool is_numeric = column->is_dense || (column->title.name[0] != '\0' && !column->has_text);
        bool is_duration = is_in_seconds(column) &&
                           name_has_word(column->title.name, "time dt ibi rr interval duration");
        column->role = ranks[i] == RANK_NONE && is_numeric && !is_duration && !column->is_clock
                           ? ROLE_CHANNEL
                           : ROLE_IGNORED;
    }
    // A clock is surer than a unit that would have to be assumed, or than its own milliseconds.
    bool is_doubtful = ranks[best] == RANK_NAMED ||
                       (ranks[best] == RANK_SECONDS && layout->columns[best].seen.fall_count > 1);
    for (size_t i = 0; i < layout->column_count && is_doubtful; i++) {
        if (ranks[i] == RANK_CLOCK && layout->columns[i].seen.rises) {
            best = i;
            break;
        }
    }
    if (ranks[best] != RANK_NONE) {
        set_timing(layout, &layout->columns[best], ranks[best], options);
    } else if (options->rate_hz == 0 && isnan(layout->info.rate_hz) && !layout->is_log) {
        warn_of_unknown_ramp(layout);
    }
    if (ranks[best] > RANK_INDEX && ranks[best] != RANK_CLOCK) {
        keep_first_run(layout, &layout->columns[best], ranks);
    }
}
