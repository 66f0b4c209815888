#include "output/figure/kinds/overlay.h"

#include "base/text.h"
#include "dsp/stats.h"
#include "instrument/breath_hold.h"
#include "output/figure/kinds/parts.h"

#include <stdlib.h>

// Each differs from the others in grey print too. More captures than these are drawn all alike.
static const struct {
    Stroke stroke;
    Ink ink;
} STYLES[] = {{STROKE_THICK, INK_BLACK}, {STROKE_THICK, INK_RED},  {STROKE_DASHED, INK_IR},
              {STROKE_THIN, INK_BLACK},  {STROKE_DASHED, INK_RED}, {STROKE_THICK, INK_PALE_IR}};

static const struct {
    FigureKind kind;
    const char *name, *unit;
    size_t field;
    double least_span;
} READINGS[] = {
    {FIGURE_TREND, "Red/IR change", "%", offsetof(Second, trend_pct), 2},
    {FIGURE_TREND, "SpO2 change", "points", offsetof(Second, spo2_change_pct), 4},
    {FIGURE_RATE, "Heart rate", "bpm", offsetof(Second, hr_bpm), 20},
};

static const double PANEL_HEIGHT_LINES = 10;

bool overlay_applies(FigureKind kind, const Analysis *analysis, Error *reason) {
    return figure_applies(kind, analysis, &(FigureOptions){0}, reason) &&
           (kind != FIGURE_TREND || analysis->vitals.led_count == LED_COUNT ||
            fail(reason, "one LED's level is no ratio of red to IR: plot it alone"));
}

bool overlay_add(Overlay *overlay, const Analysis *analysis, const FigureOptions *options,
                 Error *error) {
    Layer layer = {.hold = breath_hold_longest(&analysis->markers, &analysis->vitals).span,
                   .is_simulated = analysis->info.is_simulated};
    text_copy_printable(layer.name, sizeof layer.name, text_input_name(analysis->path));
    if (!series_smooth(&analysis->vitals.series, options->smoothing_s, &layer.series) ||
        !array_push(overlay, layer)) {
        free(layer.series.items);
        return fail_memory(error);
    }
    return true;
}

static bool is_aligned(const Overlay *overlay) {
    for (size_t i = 0; i < overlay->count; i++) {
        if (isnan(overlay->items[i].hold.start_s)) {
            return false;
        }
    }
    return true;
}

// The figure's time at a layer's first second.
static double first_time_s(const Layer *layer, bool from_hold) {
    return layer->series.items[0].time_s - (from_hold ? layer->hold.start_s : 0);
}

// The base name, unless another capture shares it, as with a folder for each student.
static const char *legend_name(const Overlay *overlay, size_t index) {
    const char *own = text_base_name(overlay->items[index].name);
    for (size_t i = 0; i < overlay->count; i++) {
        if (i != index && text_equals_ignoring_case(own, text_base_name(overlay->items[i].name))) {
            return overlay->items[index].name;
        }
    }
    return own;
}

// At each second for which at least half of the captures have a value.
static void add_median(Figure *figure, Trace *trace, const Overlay *overlay, size_t field) {
    bool from_hold = is_aligned(overlay);
    size_t seconds = (size_t)(figure->time.end_s - figure->time.start_s) + 1;
    float *medians = malloc((seconds + overlay->count) * sizeof *medians);
    figure->is_out_of_memory |= medians == NULL;
    for (size_t second = 0; medians != NULL && second < seconds; second++) {
        float *values = medians + seconds;
        size_t count = 0;
        for (size_t i = 0; i < overlay->count; i++) {
            const Layer *layer = &overlay->items[i];
            double at =
                round(figure->time.start_s + (double)second - first_time_s(layer, from_hold));
            if (at >= 0 && at < (double)layer->series.count) {
                count =
                    stats_append(values, count, series_value(&layer->series, (size_t)at, field));
            }
        }
        medians[second] = 2 * count >= overlay->count ? (float)stats_median(values, count) : NAN;
    }
    if (medians != NULL) {
        figure_add_samples(figure, trace, medians, seconds, figure->time.start_s, 1);
    }
    free(medians);
}

static void add_layers(Figure *figure, Panel *panel, const Overlay *overlay, size_t field) {
    bool from_hold = is_aligned(overlay);
    bool has_legend = panel == figure->panels;
    Trace *crowd =
        overlay->count > COUNT_OF(STYLES)
            ? panel_add_trace(panel, STROKE_THIN, INK_PALE_IR, has_legend ? "each capture" : "")
            : NULL;
    for (size_t i = 0; i < overlay->count; i++) {
        const Layer *layer = &overlay->items[i];
        Trace *trace = crowd != NULL ? crowd
                                     : panel_add_trace(panel, STYLES[i].stroke, STYLES[i].ink,
                                                       has_legend ? legend_name(overlay, i) : "");
        Trace own = {0};
        trace_series(figure, &own, &layer->series, field);
        for (size_t j = 0; j < own.points.count; j++) {
            figure_add_point(figure, trace,
                             own.points.items[j].x - (from_hold ? layer->hold.start_s : 0),
                             own.points.items[j].y);
        }
        figure_add_point(figure, trace, figure->time.end_s, NAN);
        free(own.points.items);
    }
    if (crowd != NULL) {
        add_median(figure,
                   panel_add_trace(panel, STROKE_THICK, INK_BLACK, has_legend ? "median" : ""),
                   overlay, field);
    }
}

static bool has_reading(const Overlay *overlay, size_t field) {
    for (size_t i = 0; i < overlay->count; i++) {
        if (series_has_line(&overlay->items[i].series, field)) {
            return true;
        }
    }
    return false;
}

static void describe(Figure *figure, const Overlay *overlay) {
    size_t simulated = 0;
    Span holds = {NAN, NAN}; // the shortest and the longest
    for (size_t i = 0; i < overlay->count; i++) {
        const Layer *layer = &overlay->items[i];
        simulated += layer->is_simulated;
        holds.start_s = fmin(holds.start_s, layer->hold.end_s - layer->hold.start_s);
        holds.end_s = fmax(holds.end_s, layer->hold.end_s - layer->hold.start_s);
    }
    figure_footnote(figure, "%zu %scapture%s.", overlay->count,
                    simulated == overlay->count ? "simulated " : "", overlay->count > 1 ? "s" : "");
    if (simulated > 0 && simulated < overlay->count) {
        figure_footnote(figure, "Simulated: %zu of them.", simulated);
    }
    if (is_aligned(overlay)) {
        text_copy(figure->shades[SHADE_EVENT].name, FIGURE_TEXT_SIZE, "shortest hold");
        figure_shade(figure, SHADE_EVENT, (Span){0, holds.start_s});
        figure_footnote(figure, "The holds last from %.0f to %.0f s.", holds.start_s, holds.end_s);
    }
}

Figure *overlay_figure(const Overlay *overlay, FigureKind kind, const FigureOptions *options,
                       Error *error) {
    bool from_hold = is_aligned(overlay);
    Span time = {NAN, NAN};
    for (size_t i = 0; i < overlay->count; i++) {
        double first_s = first_time_s(&overlay->items[i], from_hold);
        time.start_s = fmin(time.start_s, first_s);
        time.end_s = fmax(time.end_s, first_s + (double)overlay->items[i].series.count - 1);
    }
    Figure *figure = figure_begin(time, options, &(MarkerList){0}, error);
    if (figure == NULL) {
        return NULL;
    }
    describe(figure, overlay);
    for (size_t i = 0; i < COUNT_OF(READINGS); i++) {
        if (READINGS[i].kind == kind && has_reading(overlay, READINGS[i].field)) {
            Panel *panel = figure_add_panel(figure, PANEL_TIME, PANEL_HEIGHT_LINES);
            axis_name(&panel->x, from_hold ? "Time from the start of the hold" : "Time", "s");
            axis_name(&panel->y, READINGS[i].name, READINGS[i].unit);
            panel->y.least_span = READINGS[i].least_span;
            add_layers(figure, panel, overlay, READINGS[i].field);
        }
    }
    note_smoothing(figure, options->smoothing_s);
    return figure_finish(figure, true, options, error);
}

void overlay_free(Overlay *overlay) {
    for (size_t i = 0; i < overlay->count; i++) {
        free(overlay->items[i].series.items);
    }
    free(overlay->items);
}
