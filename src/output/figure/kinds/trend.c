// The trend and rate figures.
#include "output/figure/kinds/parts.h"

#include "base/text.h"

// The least that a scale spans: changes smaller than these mean nothing.
static const double LEAST_TREND_PCT = 2, LEAST_HEART_RATE_BPM = 20, LEAST_BREATHING_BRPM = 10;

// The pulse makes the light span about this much more than its smoothed level.
static const double PULSE_ALLOWANCE = 1.3;

static void add_level(Figure *figure, const Analysis *analysis, Led led) {
    bool is_red = led == LED_RED;
    Panel *panel = figure_add_panel(figure, PANEL_TIME, 5);
    axis_name(&panel->y, is_red ? "Red" : "IR", led_unit(analysis, led));
    trace_light(figure,
                panel_add_trace(panel, STROKE_THIN, is_red ? INK_PALE_RED : INK_PALE_IR,
                                is_red ? "with the pulse" : ""),
                &analysis->light, analysis->light.led[led].items);
    trace_series(
        figure,
        panel_add_trace(panel, STROKE_THICK, led_ink(analysis, led), is_red ? "smoothed" : ""),
        &analysis->vitals.series, offsetof(Second, level) + led * sizeof(double));
}

// Gives both LEDs' scales the same share of their level, so that the eye can compare their changes.
static void match_scales(Panel panels[LED_COUNT], const Series *series) {
    double level[LED_COUNT];
    double share = 0;
    for (Led led = 0; led < LED_COUNT; led++) {
        double low = NAN;
        double high = NAN;
        for (size_t i = 0; i < series->count; i++) {
            if (series->items[i].quality == QUALITY_GOOD) {
                low = fmin(low, series->items[i].level[led]);
                high = fmax(high, series->items[i].level[led]);
            }
        }
        level[led] = fmax(fabs(low), fabs(high));
        share = fmax(share, (high - low) / level[led]);
    }
    for (Led led = 0; led < LED_COUNT; led++) {
        panels[led].y.least_span = fmax(PULSE_ALLOWANCE * share * level[led], 0);
    }
}

static Point nadir_point(const Series *series, const Dip *dip) {
    double row = round(dip->nadir_s - series->items[0].time_s);
    bool is_inside = row >= 0 && row < (double)series->count;
    return (Point){dip->nadir_s, is_inside ? series->items[(size_t)row].trend_pct : NAN};
}

// The deepest first, as the first labels are surest of a place.
static void label_nadirs(Figure *figure, Panel *panel, const Vitals *vitals) {
    const DipList *dips = &vitals->dips;
    Trace *nadirs = panel_add_trace(panel, STROKE_DOTS, INK_BLACK, "");
    size_t deepest = 0;
    for (size_t i = 0; i < dips->count; i++) {
        deepest = dips->items[i].depth_pct > dips->items[deepest].depth_pct ? i : deepest;
    }
    for (size_t i = 0; i < dips->count; i++) {
        const Dip *dip = &dips->items[i == 0 ? deepest : i - (i <= deepest)];
        Point nadir = nadir_point(&vitals->series, dip);
        figure_add_point(figure, nadirs, nadir.x, nadir.y);
        if (!isnan(nadir.y)) {
            panel_call_out(panel, nadir, true, "nadir at %.0f s, %.1f %% deep", dip->nadir_s,
                           dip->depth_pct);
            panel->y.room_below_lines = 1.4;
        }
    }
}

static void shade_dips(Figure *figure, const DipList *dips) {
    text_copy(figure->shades[SHADE_EVENT].name, FIGURE_TEXT_SIZE, "dip");
    for (size_t i = 0; i < dips->count; i++) {
        const Dip *dip = &dips->items[i];
        figure_shade(figure, SHADE_EVENT,
                     (Span){dip->start_s, fmin(dip->recovered_s, figure->time.end_s)});
    }
}

bool build_trend(Figure *figure, const FigureData *data, const FigureOptions *options,
                 Error *error) {
    (void)options;
    (void)error;
    const Vitals *vitals = &data->analysis->vitals;
    add_level(figure, data->analysis, LED_RED);
    add_level(figure, data->analysis, LED_IR);
    match_scales(figure->panels, &vitals->series);
    Panel *panel = figure_add_panel(figure, PANEL_TIME, 7.5);
    axis_name(&panel->y, "Red/IR change", "%");
    panel->y.least_span = LEAST_TREND_PCT;
    Trace *start = panel_add_trace(panel, STROKE_DASHED, INK_GREY, "");
    figure_add_point(figure, start, figure->time.start_s, 0);
    figure_add_point(figure, start, figure->time.end_s, 0);
    trace_series(figure, panel_add_trace(panel, STROKE_THICK, INK_BLACK, ""), &vitals->series,
                 offsetof(Second, trend_pct));
    label_nadirs(figure, panel, vitals);
    if (figure->shades[SHADE_EVENT].spans.count == 0) {
        shade_dips(figure, &vitals->dips);
    }
    figure_footnote(figure, "The ratio is a trend, not an SpO2 reading.");
    shade_bad_pulse(figure, &vitals->pulse);
    scale_to_good(figure);
    return true;
}

bool build_rate(Figure *figure, const FigureData *data, const FigureOptions *options,
                Error *error) {
    (void)options;
    (void)error;
    const Vitals *vitals = &data->analysis->vitals;
    const BeatList *beats = &vitals->pulse.beats;
    bool has_breathing = series_has_line(&vitals->series, offsetof(Second, resp_brpm));
    Panel *panel = figure_add_panel(figure, PANEL_TIME, has_breathing ? 9 : 12);
    axis_name(&panel->y, "Heart rate", "bpm");
    panel->y.least_span = LEAST_HEART_RATE_BPM;
    Trace *each = panel_add_trace(panel, STROKE_SPECKS, INK_PALE_IR, "beat to beat");
    for (size_t i = 0; i < beats->count; i++) {
        if (variability_counts(beats, i)) {
            figure_add_point(figure, each, beats->items[i].time_s, 60000 / beats->items[i].ibi_ms);
        }
    }
    figure_thin_marks(figure, each);
    trace_series(figure, panel_add_trace(panel, STROKE_THICK, INK_IR, "over 8 s"), &vitals->series,
                 offsetof(Second, hr_bpm));
    if (!isnan(vitals->pulse.heart_rate_bpm)) {
        panel_remark(panel, "overall %.1f bpm", vitals->pulse.heart_rate_bpm);
    }
    if (has_breathing) {
        panel = figure_add_panel(figure, PANEL_TIME, 5.5);
        axis_name(&panel->y, "Breathing", "per min");
        panel->y.least_span = LEAST_BREATHING_BRPM;
        trace_series(figure, panel_add_trace(panel, STROKE_THICK, INK_BLACK, "over 32 s"),
                     &vitals->series, offsetof(Second, resp_brpm));
        if (!isnan(vitals->respiration_brpm)) {
            panel_remark(panel, "overall %.1f per min", vitals->respiration_brpm);
        }
    }
    shade_bad_pulse(figure, &vitals->pulse);
    return true;
}
