#include "source/table/roles.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { QUARTERS = 4, MANY_ROWS = 200 };

static const char TIME_WORDS[] =
    "time t timer timestamp timestamps stamp ts elapsed datetime clock uptime epoch tick ticks "
    "zeit "
    "temps tiempo tempo tijd tid aika czas čas Čas cas idő zaman waktu время Время 时间 時間 시간";
static const char INDEX_WORDS[] =
    "index idx i n no nr num number sample samples sequence seq x count counter cnt frame row id "
    "point points scan unnamed";

bool name_is_time(const char *name) {
    return name_has_word(name, TIME_WORDS);
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// The rise per row in each quarter of the head, sorted: one gap or restart spoils only one.
static size_t quarter_steps(const Column *column, double steps[QUARTERS]) {
    size_t last = column->value_count - (column->value_count > 0);
    size_t count = size_min(QUARTERS, last);
    for (size_t i = 0; i < count; i++) {
        size_t from = last * i / count;
        size_t to = last * (i + 1) / count;
        steps[i] = (column->values[to] - column->values[from]) / (double)(to - from);
    }
    qsort(steps, count, sizeof *steps, compare_doubles);
    return count;
}

double column_step(const Column *column) {
    double steps[QUARTERS];
    size_t count = quarter_steps(column, steps);
    double step = count > 0 ? steps[(count - 1) / 2] : NAN;
    step = step > 0 || count == 0 ? step : steps[count - 1];
    return step > 0 ? step : NAN;
}

static bool column_rises(const Column *column) {
    size_t falls = 0;
    size_t rises = 0;
    for (size_t i = 1; i < column->value_count; i++) {
        falls += column->values[i] < column->values[i - 1];
        rises += column->values[i] > column->values[i - 1];
    }
    return 8 * falls <= rises && (rises > 0 || column->value_count == 1);
}

bool column_is_ramp(const Column *column) {
    double steps[QUARTERS];
    size_t count = quarter_steps(column, steps);
    if (count < 2 || !column_rises(column)) {
        return false;
    }
    // Over few rows, uneven sampling does not average out.
    double slack = column->value_count < MANY_ROWS ? 0.3 : 0.1;
    double step = column_step(column);
    size_t alike = 0;
    for (size_t i = 0; i < count; i++) {
        alike += fabs(steps[i] - step) <= slack * step;
    }
    return alike >= (count == QUARTERS ? count - 1 : count);
}

static bool is_whole(const Column *column) {
    for (size_t i = 0; i < column->value_count; i++) {
        if (column->values[i] != floor(column->values[i])) {
            return false;
        }
    }
    return true;
}

static bool counts_rows(const Column *column) {
    size_t ones = 0;
    for (size_t i = 1; i < column->value_count; i++) {
        ones += column->values[i] - column->values[i - 1] == 1;
    }
    return ones > 0 && 10 * ones >= 8 * (column->value_count - 1) && is_whole(column);
}

static bool is_in_seconds(const Column *column) {
    return strcmp(column->title.unit, "s") == 0;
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
    if (is_in_seconds(column) && (column_rises(column) || (is_named && is_first))) {
        return RANK_SECONDS;
    }
    if (is_named && column_rises(column)) {
        return RANK_NAMED;
    }
    if (layout->column_count > 1 && counts_rows(column) &&
        (name_has_word(name, INDEX_WORDS) ||
         (is_first && (name[0] == '\0' || column->value_count > 10)))) {
        return RANK_INDEX;
    }
    bool is_last = column + 1 == layout->columns + layout->column_count;
    bool is_unnamed = name[0] == '\0' || name_has_word(name, "x");
    return is_first && is_unnamed && !is_last && column_is_ramp(column) ? RANK_RAMP : RANK_NONE;
}

// A unit that the numbers themselves prove, or 0: they are today's date, or the header's rate fits.
static double proven_unit_s(const Column *column, double header_rate_hz) {
    double step = column_step(column);
    double first = column->values[0];
    for (int power = 0; power <= 9; power += 3) {
        double unit_s = pow(10, -power);
        bool is_unix_time = first * unit_s > 1e9 && first * unit_s < 4e9 && step * unit_s < 100;
        if (is_unix_time || fabs(step * unit_s * header_rate_hz - 1) < 0.1) {
            return unit_s;
        }
    }
    bool is_spreadsheet_date = first > 36526 && first < 73050 && step < 1e-5;
    return is_spreadsheet_date ? 86400 : 0;
}

// Whether a rate is one that sound cards have and nothing else would.
static bool is_audio_rate(double rate_hz) {
    return fabs(remainder(rate_hz, 11025)) < 10 || fabs(rate_hz - 48000) < 10;
}

// For a time that states no unit. Only one that makes a usual rate is assumed, and not in silence.
static void infer_unit(Layout *layout, const Column *column, bool is_named, bool has_rate) {
    Timing *timing = &layout->timing;
    double step = column_step(column);
    double unit_s = proven_unit_s(column, layout->info.rate_hz);
    bool is_sure = unit_s > 0;
    if (!is_sure && (step < 0.9 || column->value_count == 1) && (is_named || !is_whole(column))) {
        unit_s = 1;
        is_sure = !(step > 0.1) && !(step > 0.01 && is_audio_rate(1000 / step));
    } else if (!is_sure && is_named && !counts_rows(column)) {
        unit_s = step <= 200                  ? 1e-3
                 : step >= 2e3 && step <= 2e5 ? 1e-6
                 : step >= 2e6 && step <= 2e8 ? 1e-9
                                              : 0;
    }
    timing->kind = unit_s > 0 ? TIME_SECONDS : TIME_TICKS;
    timing->scale = unit_s > 0 ? unit_s : 1;
    const char *unit = unit_s > 1      ? "days"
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
    *timing = (Timing){.kind = rank == RANK_INDEX ? TIME_INDEX
                               : column->is_clock ? TIME_CLOCK
                                                  : TIME_SECONDS,
                       .scale = rank == RANK_SECONDS ? column->title.scale : 1};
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
                ? column_rises(other)
                : column_is_ramp(other) && fabs(column_step(other) / column_step(time) - 1) < 0.01);
}

// Runs side by side, each with a time of its own, can share rows only while their times agree.
static void keep_first_run(Layout *layout, const Column *time, const Rank *ranks) {
    bool is_apart = false;
    bool has_channel = false;
    for (const Column *other = time + 1; other < layout->columns + layout->column_count; other++) {
        size_t place = (size_t)(other - layout->columns);
        bool is_twin = other->role == ROLE_CHANNEL && repeats_time(time, other);
        layout->columns[place].role = is_twin ? ROLE_IGNORED : other->role;
        bool is_time = is_twin || (ranks[place] == RANK_SECONDS && is_in_seconds(time));
        if (has_channel && !is_apart && is_time) {
            double slack = column_step(time) / 2;
            double scale = is_twin ? 1 : other->title.scale / time->title.scale;
            for (size_t i = 0; i < size_min(time->value_count, other->value_count); i++) {
                double elapsed = time->values[i] - time->values[0];
                double others = (other->values[i] - other->values[0]) * scale;
                is_apart = is_apart || fabs(elapsed - others) > slack;
            }
            if (is_apart) {
                warnings_add(&layout->warnings, WARNING_DROPPED,
                             "the columns from %zu on have other times than the first run, and are "
                             "left out: to read them, export that run alone",
                             place + 1);
            }
        }
        has_channel = has_channel || other->role == ROLE_CHANNEL;
        layout->columns[place].role = is_apart ? ROLE_IGNORED : other->role;
    }
}

void roles_assign(Layout *layout, const FileOptions *options) {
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
    // A clock's seconds are surer than a unit that would have to be assumed.
    for (size_t i = 0; i < layout->column_count; i++) {
        best =
            ranks[best] == RANK_NAMED && ranks[i] == RANK_CLOCK && column_rises(&layout->columns[i])
                ? i
                : best;
    }
    if (ranks[best] != RANK_NONE) {
        set_timing(layout, &layout->columns[best], ranks[best], options);
    }
    if (ranks[best] > RANK_INDEX && ranks[best] != RANK_CLOCK &&
        layout->dialect.delimiter != '\0') {
        keep_first_run(layout, &layout->columns[best], ranks);
    }
}
