#include "output/live/chart.h"

#include "base/array.h"
#include "base/text.h"
#include "output/live/quantity.h"

#include <math.h>

// An axis shrinks once the data fill less than this share of it.
static const double LEAST_FILL = 0.45;
// A float resolves about 1e-7 of its value, and nothing on a bench is smaller than the second.
static const double LEAST_RELATIVE_SPAN = 1e-5, LEAST_SPAN = 1e-8;
static const double MOST_STEPS = 6;

void axis_divide(ChartAxis *axis, Range range, size_t step_count, const char *unit) {
    double step = (range.high - range.low) / (double)step_count;
    *axis = (ChartAxis){.low = range.low, .high = range.high, .tick_count = step_count + 1};
    for (size_t i = 0; i <= step_count; i++) {
        Short tick = quantity_tick(range.low + (double)i * step, step,
                                   fmax(fabs(range.low), fabs(range.high)), unit);
        text_copy(axis->ticks[i], sizeof axis->ticks[i], tick.text);
    }
}

void axis_of_past(ChartAxis *axis, double length_s, size_t step_count) {
    axis_divide(axis, (Range){-length_s, 0}, step_count, "s");
    text_copy(axis->ticks[step_count], sizeof axis->ticks[step_count], "now");
}

void axis_follow(ChartAxis *axis, Range data, const char *unit) {
    bool has_ends = axis->tick_count > 0;
    double span = data.high - data.low;
    if (has_ends && (isnan(span) || (data.low >= axis->low && data.high <= axis->high &&
                                     span > LEAST_FILL * (axis->high - axis->low)))) {
        return;
    }
    if (!isfinite(span) || fmax(fabs(data.low), fabs(data.high)) < LEAST_SPAN) {
        data = (Range){0, 1};
    }
    data.high = fmax(data.high, data.low + fmax(LEAST_SPAN, LEAST_RELATIVE_SPAN * fabs(data.low)));
    static const double ROUND[] = {1, 2, 5, 10, 20};
    double decade = pow(10, floor(log10((data.high - data.low) / MOST_STEPS)));
    for (size_t i = 0; i < COUNT_OF(ROUND); i++) {
        double step = decade * ROUND[i];
        double first = floor(data.low / step);
        double count = ceil(data.high / step) - first;
        if (count <= MOST_STEPS) {
            axis_divide(axis, (Range){first * step, (first + count) * step}, (size_t)count, unit);
            return;
        }
    }
}

void chart_fill(Chart *chart, const Strip *lowest, const Strip *highest, double first,
                double length) {
    double step = length / (CHART_COLUMNS - 1);
    for (size_t i = 0; i < CHART_COLUMNS; i++) {
        double place = first + (double)i * step;
        int64_t from = (int64_t)ceil(place - step / 2);
        int64_t to = (int64_t)ceil(place + step / 2);
        Range band = step > 1
                         ? strip_range(lowest, from, to)
                         : (Range){strip_between(lowest, place), strip_between(highest, place)};
        if (step > 1 && highest != lowest) {
            band.high = strip_range(highest, from, to).high;
        }
        chart->lowest[i] = (float)band.low;
        chart->highest[i] = (float)band.high;
    }
}

Range chart_range(const Chart *chart) {
    Strip lowest = {(float *)chart->lowest, .count = CHART_COLUMNS};
    Strip highest = {(float *)chart->highest, .count = CHART_COLUMNS};
    return (Range){strip_range(&lowest, 0, CHART_COLUMNS).low,
                   strip_range(&highest, 0, CHART_COLUMNS).high};
}

void pane_add_mark(Pane *pane, double at, Hue hue, const char *text) {
    if (at >= pane->x.low && at <= pane->x.high && pane->mark_count < PANE_MOST_MARKS) {
        ChartMark *mark = &pane->marks[pane->mark_count++];
        *mark = (ChartMark){.at = at, .hue = hue};
        text_copy(mark->text, sizeof mark->text, text);
    }
}
