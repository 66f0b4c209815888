#include "output/live/terminal_pane.h"

#include "base/array.h"
#include "dsp/stats.h"

#include <stdlib.h>
#include <string.h>

enum {
    // Wide enough for most ticks, so that a chart keeps its place when its scale changes.
    USUAL_TICK_WIDTH = 6,
    // A narrower box has no room for the vertical axis.
    LEAST_AXIS_WIDTH = 28,
    LEAST_CHART_ROWS = 2,
    MOST_LABELLED_COLUMNS = 1024,
};

static const Ink INKS[] = {
    [HUE_RAW] = INK_PLAIN,     [HUE_RED] = INK_BAD,     [HUE_IR] = INK_IR,
    [HUE_MAINS] = INK_WARNING, [HUE_PULSE] = INK_GOOD,  [HUE_TREND] = INK_TREND,
    [HUE_MARK] = INK_WARNING,  [HUE_FAINT] = INK_FAINT,
};

// The cell, among `count`, that a share of the way falls in.
static int cell_at(double share, int count) {
    return (int)clamp(floor(share * count), 0, count - 1);
}

static void draw_heading(Pen pen, Box box, const Chart *chart) {
    box.height = 1;
    box = pen_text(pen, box, chart->hue == HUE_RAW ? INK_STRONG : INKS[chart->hue], chart->name);
    box = pen_parts(pen, box_within(box, 0, 2), INK_PLAIN, chart->details);
    pen_fill(pen, box, INK_FAINT, "─", "-");
}

// Every so many ticks are labelled, both ends among them, with `least_apart` cells between two.
static size_t tick_stride(const ChartAxis *axis, int cells, double least_apart) {
    size_t steps = axis->tick_count - 1;
    size_t stride = 1;
    while (stride < steps &&
           (steps % stride != 0 || cells * (double)stride / (double)steps < least_apart)) {
        stride++;
    }
    return stride;
}

static int widest_tick(Pen pen, const ChartAxis *axis) {
    int width = 0;
    for (size_t i = 0; i < axis->tick_count; i++) {
        int own = pen_width(pen, axis->ticks[i]);
        width = own > width ? own : width;
    }
    return width;
}

// The axis's line is the box's last column.
static void draw_y_axis(Pen pen, Box box, const ChartAxis *axis) {
    for (int row = 0; row < box.height; row++) {
        pen_fill(pen, box_within(box, row, box.width - 1), INK_FAINT, "│", "|");
    }
    if (box.height < 2) {
        return;
    }
    size_t last = axis->tick_count - 1;
    size_t stride = tick_stride(axis, box.height, 2);
    int labelled_row = -1;
    for (size_t i = 0; i <= last; i++) {
        int row = cell_at(1 - (double)i / (double)last, box.height);
        // Zero is labelled too if it has a row to itself.
        bool is_zero = strtod(axis->ticks[i], NULL) == 0 && row != labelled_row && row > 0;
        if (i % stride == 0 || is_zero) {
            Box line = {box.row + row, box.column, 1, box.width};
            pen_fill(pen, line, INK_FAINT, " ", " ");
            line = box_within(line, 0, box.width - 1 - pen_width(pen, axis->ticks[i]));
            pen_fill(pen, pen_text(pen, line, INK_FAINT, axis->ticks[i]), INK_FAINT, "┤", "+");
            labelled_row = row;
        }
    }
}

// One row: each number follows its tick, but the last comes before it.
static void draw_x_axis(Pen pen, Box box, const ChartAxis *axis) {
    pen_fill(pen, box, INK_FAINT, "─", "-");
    const char *tick = pen.has_unicode ? "┴" : "+";
    size_t last = axis->tick_count - 1;
    size_t stride = tick_stride(axis, box.width, widest_tick(pen, axis) + 3);
    int last_column = box.width - 1 - pen_width(pen, axis->ticks[last]);
    for (size_t i = 0; i < last; i += stride) {
        Box place = box_within(box, 0, cell_at((double)i / (double)last, box.width));
        place = pen_text(pen, place, INK_FAINT, tick);
        if (place.column - box.column + pen_width(pen, axis->ticks[i]) < last_column) {
            pen_text(pen, place, INK_FAINT, axis->ticks[i]);
        }
    }
    if (last_column > 0) {
        pen_text(pen, pen_text(pen, box_within(box, 0, last_column), INK_FAINT, axis->ticks[last]),
                 INK_FAINT, tick);
    }
}

static int mark_column(const Pane *pane, const ChartMark *mark, Box box) {
    return cell_at(axis_share(&pane->x, mark->at), box.width);
}

static bool claim(bool *is_taken, int from, int to, int width) {
    if (from < 0 || to > width || memchr(is_taken + from, true, (size_t)(to - from)) != NULL) {
        return false;
    }
    memset(is_taken + from, true, (size_t)(to - from));
    return true;
}

// A text goes to the right of its pointer, or else to the left. A pointer gives way to a text.
static void draw_mark_texts(Pen pen, Box box, const Pane *pane) {
    bool is_taken[MOST_LABELLED_COLUMNS] = {false};
    int width = box.width < MOST_LABELLED_COLUMNS ? box.width : MOST_LABELLED_COLUMNS;
    for (size_t i = 0; i < pane->mark_count; i++) {
        const ChartMark *mark = &pane->marks[i];
        int column = mark_column(pane, mark, box);
        int length = pen_width(pen, mark->text);
        if (!claim(is_taken, column, column + 1, width)) {
            continue;
        }
        pen_text(pen, box_within(box, 0, column), INKS[mark->hue], pen.has_unicode ? "▾" : "!");
        if (claim(is_taken, column + 1, column + 1 + length, width)) {
            pen_text(pen, box_within(box, 0, column + 1), INKS[mark->hue], mark->text);
        } else if (claim(is_taken, column - length, column, width)) {
            pen_text(pen, box_within(box, 0, column - length), INKS[mark->hue], mark->text);
        }
    }
}

static void draw_rail(Pen pen, Box box, const Chart *chart, double rail) {
    const float ends[] = {(float)rail, (float)rail};
    pen_band(pen, box, INK_BAD, (Band){ends, ends, COUNT_OF(ends)}, chart->y.low, chart->y.high);
}

static void name_rail(Pen pen, Box box, const Chart *chart, double rail) {
    double share = axis_share(&chart->y, rail);
    if (share >= 0 && share <= 1) {
        pen_text(pen, box_within(box, cell_at(1 - share, box.height), 0), INK_BAD, "rail");
    }
}

static void draw_plot(Pen pen, Box box, const Pane *pane, const Chart *chart) {
    draw_rail(pen, box, chart, chart->rails.low);
    draw_rail(pen, box, chart, chart->rails.high);
    for (size_t i = 0; i < pane->mark_count && !pane->is_spectrum; i++) {
        for (int row = 0; row < box.height; row++) {
            pen_text(pen, box_within(box, row, mark_column(pane, &pane->marks[i], box)),
                     INKS[HUE_MARK], pen.has_unicode ? "┊" : "!");
        }
    }
    pen_band(pen, box, INKS[chart->hue], (Band){chart->lowest, chart->highest, CHART_COLUMNS},
             chart->y.low, chart->y.high);
    name_rail(pen, box, chart, chart->rails.low);
    name_rail(pen, box, chart, chart->rails.high);
    for (size_t i = pane->mark_count; pane->is_spectrum && i-- > 0;) {
        // A line may straddle two cells.
        for (int side = -1; side <= 1; side += 2) {
            double share = axis_share(&pane->x, pane->marks[i].at) + side / (double)CHART_COLUMNS;
            pen_tint(pen, box_within(box, 0, cell_at(share, box.width)), INKS[pane->marks[i].hue]);
        }
    }
}

static int axis_width(Pen pen, Box box, const Pane *pane) {
    int width = USUAL_TICK_WIDTH;
    for (size_t i = 0; i < pane->chart_count; i++) {
        int own = widest_tick(pen, &pane->charts[i].y);
        width = own > width ? own : width;
    }
    return box.width >= LEAST_AXIS_WIDTH + width - USUAL_TICK_WIDTH ? width + 1 : 0;
}

void pane_draw(Pen pen, Box box, const Pane *pane) {
    if (box.height < 1 || box.width < 1 || pane->chart_count == 0) {
        return;
    }
    int left = axis_width(pen, box, pane);
    bool has_headings = box.height > LEAST_CHART_ROWS;
    if (box.height > LEAST_CHART_ROWS + 1) {
        box.height--;
        draw_x_axis(pen, (Box){box.row + box.height, box.column + left, 1, box.width - left},
                    &pane->x);
    }
    if (pane->is_spectrum && box.height > LEAST_CHART_ROWS + 1) {
        draw_mark_texts(pen, box_within(box_take_rows(&box, 1), 0, left), pane);
    }
    int count =
        (int)clamp(floor(box.height / (1.0 + LEAST_CHART_ROWS)), 1, (double)pane->chart_count);
    // The LEDs' levels come last, and are what a small screen must keep.
    bool keeps_last = pane->charts[pane->chart_count - 1].hue != HUE_RAW;
    const Chart *chart = pane->charts + (keeps_last ? pane->chart_count - (size_t)count : 0);
    for (const Chart *first = chart; count > 0; count--, chart++) {
        Box own = box_take_rows(&box, box.height / count);
        if (has_headings) {
            draw_heading(pen, box_take_rows(&own, 1), chart);
        }
        if (left > 0) {
            draw_y_axis(pen, (Box){own.row, own.column, own.height, left}, &chart->y);
        }
        draw_plot(pen, box_within(own, 0, left), pane, chart);
        if (chart == first && !pane->is_spectrum) {
            draw_mark_texts(pen, box_within(own, 0, left), pane);
        }
    }
}
