// The raw and lockin figures.
#include "output/figure/kinds/parts.h"

#include "base/text.h"

#include <stdlib.h>

// Up to here each sample gets a dot, which shows how few there are to a carrier's cycle.
enum { MOST_DOTTED_SAMPLES = 250 };

// From about this many lines side by side, they run together.
static const double FILLING_CROSSINGS = 150;

// Where no channel has a sample: a column that is seldom filled is no gap in the capture.
static void shade_gaps(Figure *figure, const FigureData *data) {
    const PointList *waveform = &data->channels[0].waveform;
    SpanList gaps = {0};
    for (size_t i = 0; i < waveform->count; i++) {
        bool is_gap = true;
        for (size_t j = 0; j < data->channel_count; j++) {
            is_gap &= isnan(data->channels[j].waveform.items[i].y) != 0;
        }
        if (is_gap) {
            Span gap = {waveform->items[i > 0 ? i - 1 : i].x,
                        i + 1 < waveform->count ? waveform->items[i + 1].x : figure->time.end_s};
            figure->is_out_of_memory |= !spans_add(&gaps, gap, 0);
        }
    }
    shade_bad(figure, QUALITY_GAP, &gaps);
    free(gaps.items);
}

static void trace_waveform(Figure *figure, Trace *trace, const PointList *waveform) {
    for (size_t i = 0; i < waveform->count; i++) {
        figure_add_point(figure, trace, waveform->items[i].x, waveform->items[i].y);
    }
}

// Whether the line goes up and down so often that it paints an area.
static bool fills_panel(const PointList *waveform) {
    Bounds bounds = bounds_widen(NO_BOUNDS, waveform);
    double travel = 0;
    for (size_t i = 1; i < waveform->count; i++) {
        travel += fmax(fabs(waveform->items[i].y - waveform->items[i - 1].y), 0);
    }
    return travel > FILLING_CROSSINGS * (bounds.high.y - bounds.low.y);
}

static void add_waveforms(Figure *figure, const FigureData *data, const char *prefix,
                          double height_lines) {
    for (size_t i = 0; i < data->channel_count; i++) {
        const ShownChannel *shown = &data->channels[i];
        const Channel *channel = &data->info->channels[shown->channel];
        Panel *panel = figure_add_panel(figure, PANEL_TIME, height_lines);
        axis_name_channel(&panel->y, prefix, channel);
        panel->is_filled = fills_panel(&shown->waveform);
        trace_waveform(
            figure,
            panel_add_trace(panel, STROKE_THIN, panel->is_filled ? INK_GREY : INK_BLACK, ""),
            &shown->waveform);
        if (shown->waveform.count <= MOST_DOTTED_SAMPLES) {
            trace_waveform(figure, panel_add_trace(panel, STROKE_SPECKS, INK_BLACK, ""),
                           &shown->waveform);
        }
    }
    shade_gaps(figure, data);
    if (data->analysis != NULL) {
        shade_bad(figure, QUALITY_GAP, &data->analysis->vitals.pulse.bad[QUALITY_GAP]);
        shade_bad(figure, QUALITY_CLIPPED, &data->analysis->light.clipped);
    }
}

bool build_raw(Figure *figure, const FigureData *data, const FigureOptions *options, Error *error) {
    (void)options;
    (void)error;
    add_waveforms(figure, data, "", panel_height_lines(data->channel_count));
    char rate[FIGURE_TEXT_SIZE] = "";
    append_frequency(rate, data->info->rate_hz, -1);
    figure_footnote(figure, "Sampled at %s.", rate);
    return true;
}

static void add_teaching(Figure *figure, Panel *panel, const FigureData *data) {
    const FrontEnd *front = &data->teaching;
    axis_name(&panel->y, "Detected", channel_unit(&data->info->channels[front->lanes[0].channel]));
    for (Led led = 0; led < front->led_count; led++) {
        Trace *trace = panel_add_trace(panel, STROKE_THIN, led == LED_RED ? INK_RED : INK_IR, "");
        text_append(trace->name, sizeof trace->name, "%s, %g Hz", led_name(led),
                    front->nominal_hz[led]);
        trace_waveform(figure, trace, &data->taught[led]);
    }
    figure_footnote(figure,
                    "The teaching recurrence, with its delay: half the peak amplitude after %zu "
                    "section%s with τ = %.3g ms, which settle%s to 1 %% in %.3g s.",
                    front->order, front->order == 1 ? "" : "s", 1000 * front->tau_s,
                    front->order == 1 ? "s" : "", front->settling_s);
}

bool build_lockin(Figure *figure, const FigureData *data, const FigureOptions *options,
                  Error *error) {
    (void)error;
    add_waveforms(figure, data, "Raw ", panel_height_lines(data->channel_count + 1));
    Panel *panel = figure_add_panel(figure, PANEL_TIME, panel_height_lines(2));
    if (options->is_teaching) {
        add_teaching(figure, panel, data);
        return true;
    }
    const Analysis *analysis = data->analysis;
    const FrontEnd *front = &analysis->front;
    axis_name(&panel->y, "Detected", led_unit(analysis, LED_RED));
    for (Led led = 0; led < analysis->light.led_count; led++) {
        char name[FIGURE_TEXT_SIZE];
        led_describe(analysis, led, name);
        trace_light(figure, panel_add_trace(panel, STROKE_THIN, led_ink(analysis, led), name),
                    &analysis->light, analysis->light.led[led].items);
    }
    if (front->signal == SIGNAL_MODULATED) {
        figure_footnote(
            figure,
            "Peak amplitude after %zu section%s with τ = %.3g ms, with the delay taken out.",
            front->order, front->order == 1 ? "" : "s", 1000 * front->tau_s);
    } else {
        figure_footnote(figure, "Each LED's time slot, less the dark slots.");
    }
    return true;
}
