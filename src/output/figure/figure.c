#include "output/figure/figure.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A mark takes about 100 bytes of SVG, and a figure has up to six such traces.
enum { MOST_MARKS = 1000, FINEST_GRID = 256 };

#define THINNED "Crowded points are thinned."

// Stretches are at least this share of the time axis, and as far apart, so that they can be seen.
static const double LEAST_SHADE_SHARE = 0.002;

Panel *figure_add_panel(Figure *figure, PanelShape shape, double height_lines) {
    Panel *panel = &figure->panels[figure->panel_count++];
    panel->shape = shape;
    panel->height_lines = height_lines;
    panel->x = panel->y = (Axis){.low = NAN, .high = NAN};
    if (shape == PANEL_TIME) {
        panel->x = (Axis){"Time", "s", .low = figure->time.start_s, .high = figure->time.end_s};
    }
    return panel;
}

Trace *panel_add_trace(Panel *panel, Stroke stroke, Ink ink, const char *name) {
    Trace *trace = &panel->traces[panel->trace_count++];
    *trace = (Trace){.stroke = stroke, .ink = ink};
    text_copy(trace->name, sizeof trace->name, name);
    return trace;
}

void panel_remark(Panel *panel, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(panel->remarks[panel->remark_count++], FIGURE_TEXT_SIZE, format, arguments);
    va_end(arguments);
}

void panel_call_out(Panel *panel, Point at, bool is_below, const char *format, ...) {
    if (panel->callout_count == MOST_CALLOUTS) {
        return;
    }
    Callout *callout = &panel->callouts[panel->callout_count++];
    *callout = (Callout){.at = at, .is_below = is_below};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(callout->text, sizeof callout->text, format, arguments);
    va_end(arguments);
}

void axis_name(Axis *axis, const char *name, const char *unit) {
    text_copy(axis->name, sizeof axis->name, name);
    text_copy(axis->unit, sizeof axis->unit, unit);
}

void figure_add_point(Figure *figure, Trace *trace, double x, double y) {
    figure->is_out_of_memory |= !array_push(&trace->points, (Point){x, isfinite(y) ? y : NAN});
}

void figure_add_samples(Figure *figure, Trace *trace, const float *values, size_t count,
                        double first_x, double step_x) {
    Envelope *envelope = envelope_create(1, count, first_x, step_x, &trace->points);
    figure->is_out_of_memory |= envelope == NULL;
    if (envelope != NULL) {
        envelope_add(envelope, values, count);
        envelope_destroy(envelope);
    }
}

static size_t grid_step(double value, double low, double high, size_t steps) {
    return high > low ? (size_t)((value - low) / (high - low) * (double)(steps - 1)) : 0;
}

static void keep_one_in_each_cell(PointList *points, bool *is_taken, size_t steps) {
    Bounds bounds = bounds_widen(NO_BOUNDS, points);
    size_t kept = 0;
    memset(is_taken, 0, steps * steps);
    for (size_t i = 0; i < points->count; i++) {
        Point point = points->items[i];
        if (isnan(point.y)) {
            continue;
        }
        size_t cell = grid_step(point.x, bounds.low.x, bounds.high.x, steps) * steps +
                      grid_step(point.y, bounds.low.y, bounds.high.y, steps);
        if (!is_taken[cell]) {
            is_taken[cell] = true;
            points->items[kept++] = point;
        }
    }
    points->count = kept;
}

void figure_thin_marks(Figure *figure, Trace *trace) {
    bool *is_taken = malloc((size_t)FINEST_GRID * FINEST_GRID);
    if (is_taken == NULL) {
        figure->is_out_of_memory = true;
        return;
    }
    if (trace->points.count > MOST_MARKS && strstr(figure->footnote, THINNED) == NULL) {
        figure_footnote(figure, THINNED);
    }
    for (size_t steps = FINEST_GRID; trace->points.count > MOST_MARKS; steps = steps * 7 / 8) {
        keep_one_in_each_cell(&trace->points, is_taken, steps);
    }
    free(is_taken);
}

bool figure_shade(Figure *figure, ShadeKind kind, Span span) {
    Span time = figure->time;
    if (!(span.end_s > time.start_s && span.start_s < time.end_s)) {
        return false;
    }
    double least_s = LEAST_SHADE_SHARE * (time.end_s - time.start_s);
    span.start_s = fmax(fmin(span.start_s, time.end_s - least_s), time.start_s);
    span.end_s = fmin(fmax(span.end_s, span.start_s + least_s), time.end_s);

    SpanList *spans = &figure->shades[kind].spans;
    SpanList merged = {0};
    size_t i = 0;
    bool is_whole = true;
    for (; i < spans->count && spans->items[i].start_s < span.start_s; i++) {
        is_whole &= spans_add(&merged, spans->items[i], least_s);
    }
    is_whole &= spans_add(&merged, span, least_s);
    for (; i < spans->count; i++) {
        is_whole &= spans_add(&merged, spans->items[i], least_s);
    }
    free(spans->items);
    *spans = merged;
    figure->is_out_of_memory |= !is_whole;
    return true;
}

void figure_footnote(Figure *figure, const char *format, ...) {
    char sentence[FIGURE_LONG_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    text_copy_printable(sentence, sizeof sentence, sentence);
    text_append(figure->footnote, sizeof figure->footnote, "%s%s",
                figure->footnote[0] != '\0' ? " " : "", sentence);
}

void figure_destroy(Figure *figure) {
    if (figure == NULL) {
        return;
    }
    for (size_t i = 0; i < figure->panel_count; i++) {
        for (size_t j = 0; j < figure->panels[i].trace_count; j++) {
            free(figure->panels[i].traces[j].points.items);
        }
    }
    for (size_t kind = 0; kind < SHADE_COUNT; kind++) {
        free(figure->shades[kind].spans.items);
    }
    free(figure->marks.items);
    free(figure);
}
