// What the live views show, as charts that the terminal and the page both draw.
#pragma once

#include "instrument/monitor/strip.h"

enum {
    CHART_COLUMNS = 400,
    AXIS_MOST_TICKS = 8,
    PANE_MOST_CHARTS = 4,
    PANE_MOST_MARKS = 56,
};

// What a line stands for. The terminal and the page each have a colour for it.
typedef enum { HUE_RAW, HUE_RED, HUE_IR, HUE_MAINS, HUE_PULSE, HUE_TREND, HUE_MARK, HUE_FAINT } Hue;

// Its ticks are evenly spaced, with one at each end.
typedef struct {
    double low, high;
    size_t tick_count;
    char ticks[AXIS_MOST_TICKS][24];
} ChartAxis;

typedef struct {
    char name[80];
    char details[160]; // parts that are set apart by two spaces, the most wanted first
    Hue hue;
    ChartAxis y;
    Range rails; // NaN where there is none
    // The band that the signal covers in each column, on the scale of `y`. NaN breaks it.
    float lowest[CHART_COLUMNS], highest[CHART_COLUMNS];
} Chart;

typedef struct {
    double at;     // on the scale of the pane's `x`
    char text[64]; // may be empty
    Hue hue;
} ChartMark;

// Charts above each other, on one horizontal axis.
typedef struct {
    ChartAxis x;
    size_t chart_count;
    Chart charts[PANE_MOST_CHARTS];
    // A mark points at a line of a spectrum, or else at a moment. Where their texts would overlap,
    // the earlier one in this list is shown.
    bool is_spectrum;
    size_t mark_count;
    ChartMark marks[PANE_MOST_MARKS];
} Pane;

// From 0 at the low end to 1 at the high end.
static inline double axis_share(const ChartAxis *axis, double value) {
    return (value - axis->low) / (axis->high - axis->low);
}

// Divides a range into this many equal steps.
void axis_divide(ChartAxis *axis, Range range, size_t step_count, const char *unit);

// The seconds before now.
void axis_of_past(ChartAxis *axis, double length_s, size_t step_count);

// Takes round ends that hold the data. So that a chart stands still, it keeps those that it has
// while the data stay inside and fill a fair part.
void axis_follow(ChartAxis *axis, Range data, const char *unit);

// Has the columns cover `length` samples from `first` on, of a band between two strips.
void chart_fill(Chart *chart, const Strip *lowest, const Strip *highest, double first,
                double length);

Range chart_range(const Chart *chart);

// Leaves out a mark that is off the axis or for which there is no room.
void pane_add_mark(Pane *pane, double at, Hue hue, const char *text);
