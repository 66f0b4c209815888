// The pulse figure.
#include "output/figure/kinds/parts.h"

#include <stdlib.h>

// Past the first, marks get smaller; past the second they would hide the wave.
enum { MOST_LARGE_BEATS = 60, MOST_MARKED_BEATS = 400 };

// The filter of the shown wave moves a crest by up to this many samples.
enum { CREST_REACH = 6 };

// Room for the wave of one LED, and the beats that lie in the figure.
typedef struct {
    Figure *figure;
    const Analysis *analysis;
    float *wave;
    size_t first_beat, beat_count;
} Canvas;

static Point find_crest(const Canvas *canvas, const Light *light, const Beat *beat) {
    double way = canvas->analysis->vitals.pulse.polarity == POLARITY_DOWN ? -1 : 1;
    long middle = lround((beat->peak_s - light->start_s) * LIGHT_RATE_HZ);
    Point crest = {NAN, NAN};
    for (long i = middle - CREST_REACH; i <= middle + CREST_REACH; i++) {
        if (i >= 0 && i < (long)light->led[0].count &&
            (isnan(crest.y) || way * canvas->wave[i] > way * crest.y)) {
            crest = (Point){light_time_s(light, (double)i), canvas->wave[i]};
        }
    }
    return crest;
}

static void mark_beats(const Canvas *canvas, Panel *panel, const Light *light) {
    bool has_legend = panel == &canvas->figure->panels[0];
    Stroke stroke = canvas->beat_count > MOST_LARGE_BEATS ? STROKE_SPECKS : STROKE_DOTS;
    Ink ink = panel->traces[0].ink == INK_BLACK ? INK_RED : INK_BLACK;
    Trace *good = panel_add_trace(panel, stroke, ink, has_legend ? "beat" : "");
    Trace *bad = panel_add_trace(panel, STROKE_CROSSES, ink, has_legend ? "rejected beat" : "");
    for (size_t i = 0; canvas->beat_count <= MOST_MARKED_BEATS && i < canvas->beat_count; i++) {
        const Beat *beat = &canvas->analysis->vitals.pulse.beats.items[canvas->first_beat + i];
        Point crest = find_crest(canvas, light, beat);
        if (crest.x <= canvas->figure->time.end_s) {
            figure_add_point(canvas->figure, beat->good ? good : bad, crest.x, crest.y);
        }
    }
}

static void add_wave(const Canvas *canvas, Panel *panel, const Light *light, Led led) {
    char name[FIGURE_TEXT_SIZE];
    led_describe(canvas->analysis, led, name);
    vitals_shown_wave(light, led, &canvas->analysis->options, canvas->wave);
    trace_light(canvas->figure,
                panel_add_trace(panel, STROKE_THIN, led_ink(canvas->analysis, led), name), light,
                canvas->wave);
}

static void add_leds(const Canvas *canvas) {
    const Light *light = &canvas->analysis->light;
    for (Led led = 0; led < light->led_count; led++) {
        Panel *panel =
            figure_add_panel(canvas->figure, PANEL_TIME, panel_height_lines(light->led_count));
        axis_name(&panel->y,
                  light->led_count == 1 ? "Pulse"
                  : led == LED_RED      ? "Red"
                                        : "IR",
                  led_unit(canvas->analysis, led));
        add_wave(canvas, panel, light, led);
        mark_beats(canvas, panel, light);
    }
}

static double swing(const Trace *trace) {
    Bounds bounds = bounds_widen(NO_BOUNDS, &trace->points);
    return bounds.high.y - bounds.low.y;
}

// Both LEDs as one photodiode sees them, with the beats on the stronger.
static void add_photodiode(const Canvas *canvas, const FigureData *data, size_t index) {
    const Light *light = &data->channels[index].light;
    const Channel *channel = &data->info->channels[data->channels[index].channel];
    Panel *panel =
        figure_add_panel(canvas->figure, PANEL_TIME, panel_height_lines(data->channel_count));
    axis_name_channel(&panel->y, "", channel);
    for (Led led = 0; led < light->led_count; led++) {
        add_wave(canvas, panel, light, led);
    }
    if (light->led_count == LED_COUNT &&
        swing(&panel->traces[LED_RED]) > swing(&panel->traces[LED_IR])) {
        vitals_shown_wave(light, LED_RED, &canvas->analysis->options, canvas->wave);
    } else if (light->led_count == LED_COUNT) {
        // The weaker wave is drawn last, or the stronger would cover it.
        Trace red = panel->traces[LED_RED];
        panel->traces[LED_RED] = panel->traces[LED_IR];
        panel->traces[LED_IR] = red;
    }
    mark_beats(canvas, panel, light);
}

bool build_pulse(Figure *figure, const FigureData *data, const FigureOptions *options,
                 Error *error) {
    const Analysis *analysis = data->analysis;
    const Pulse *pulse = &analysis->vitals.pulse;
    size_t longest = analysis->light.led[0].count;
    for (size_t i = 0; i < data->channel_count; i++) {
        longest = size_max(longest, data->channels[i].light.led[0].count);
    }
    Canvas canvas = {figure, analysis, malloc(longest * sizeof *canvas.wave),
                     .first_beat = beats_before(&pulse->beats, figure->time.start_s)};
    if (canvas.wave == NULL) {
        return fail_memory(error);
    }
    canvas.beat_count = beats_before(&pulse->beats, figure->time.end_s) - canvas.first_beat;
    for (size_t i = 0; options->all_photodiodes && i < data->channel_count; i++) {
        if (data->channels[i].light.led_count > 0) {
            add_photodiode(&canvas, data, i);
        }
    }
    if (figure->panel_count == 0) {
        add_leds(&canvas);
    }
    free(canvas.wave);

    char filter[FIGURE_TEXT_SIZE];
    vitals_describe_filter(&analysis->light, &analysis->options, filter, sizeof filter);
    figure_footnote(figure, "Filter: %s.", filter);
    if (canvas.beat_count > MOST_MARKED_BEATS) {
        figure_footnote(figure,
                        "Its %zu beats are too many to mark: see a part with --from and "
                        "--to.",
                        canvas.beat_count);
    }
    shade_bad_pulse(figure, pulse);
    scale_to_good(figure);
    return true;
}
