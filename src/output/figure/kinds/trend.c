// The trend figure: each LED's level, their ratio, and the change of saturation.
#include "output/figure/kinds/parts.h"

#include "base/text.h"
#include "instrument/breath_hold.h"

#include <stdlib.h>

// The least that a scale spans: changes smaller than these mean nothing.
static const double LEAST_TREND_PCT = 2, LEAST_SPO2_CHANGE_PCT = 4;

// The pulse makes the light span about this much more than its smoothed level.
static const double PULSE_ALLOWANCE = 1.3;

static void add_level(Figure *figure, const Analysis *analysis, const Series *series, Led led) {
    bool is_first = led == LED_RED;
    bool is_lone = analysis->light.led_count < LED_COUNT;
    Ink ink = led_ink(analysis, led);
    Panel *panel = figure_add_panel(figure, PANEL_TIME, is_lone ? 7 : 4);
    axis_name(&panel->y, is_lone ? "Light" : is_first ? "Red" : "IR", led_unit(analysis, led));
    trace_light(figure,
                panel_add_trace(panel, STROKE_THIN, ink == INK_RED ? INK_PALE_RED : INK_PALE_IR,
                                is_first ? "with the pulse" : ""),
                &analysis->light, analysis->light.led[led].items);
    trace_series(figure, panel_add_trace(panel, STROKE_THICK, ink, is_first ? "smoothed" : ""),
                 series, offsetof(Second, level) + led * sizeof(double));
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

// The lowest point of one sign in a dip.
static Point lowest_point(const Series *series, const Dip *dip, bool is_spo2) {
    Point lowest = {NAN, NAN};
    for (size_t i = 0; i < series->count; i++) {
        const Second *second = &series->items[i];
        double value = is_spo2 ? second->spo2_change_pct : second->trend_pct;
        if (second->time_s > dip->start_s && !(second->time_s >= dip->recovered_s) &&
            isfinite(value) && !(value >= lowest.y)) {
            lowest = (Point){second->time_s, value};
        }
    }
    return lowest;
}

// Marks the dips that this sign shows. The largest comes first, as the first labels are surest of a
// place.
static void label_nadirs(Figure *figure, Panel *panel, const Vitals *vitals, bool is_spo2) {
    const DipList *dips = &vitals->dips;
    Trace *nadirs = panel_add_trace(panel, STROKE_DOTS, INK_BLACK, "");
    for (size_t i = 0; i < dips->count; i++) {
        size_t largest = (size_t)(largest_dip(dips, (Span){-INFINITY, INFINITY}) - dips->items);
        const Dip *dip = &dips->items[i == 0 ? largest : i - (i <= largest)];
        Point nadir = lowest_point(&vitals->series, dip, is_spo2);
        if (isnan(nadir.y) || dip->evidence == (is_spo2 ? EVIDENCE_LEVEL : EVIDENCE_PULSE)) {
            continue;
        }
        figure_add_point(figure, nadirs, nadir.x, nadir.y);
        panel->y.room_below_lines = 1.4;
        if (is_spo2) {
            panel_call_out(panel, nadir, true, "fall of %.1f at %.0f s", dip->spo2_fall_pct,
                           nadir.x);
        } else {
            panel_call_out(panel, nadir, true, "nadir at %.0f s, %.1f %% deep", nadir.x,
                           dip->depth_pct);
        }
    }
}

static void add_change(Figure *figure, const Vitals *vitals, bool is_spo2) {
    Panel *panel = figure_add_panel(figure, PANEL_TIME, is_spo2 ? 7.5 : 6);
    axis_name(&panel->y,
              is_spo2                          ? "SpO2 change"
              : vitals->led_count == LED_COUNT ? "Red/IR change"
                                               : "Level change",
              is_spo2 ? "points" : "%");
    panel->y.least_span = is_spo2 ? LEAST_SPO2_CHANGE_PCT : LEAST_TREND_PCT;
    Trace *zero = panel_add_trace(panel, STROKE_DASHED, INK_GREY, "");
    figure_add_point(figure, zero, figure->time.start_s, 0);
    figure_add_point(figure, zero, figure->time.end_s, 0);
    trace_series(figure, panel_add_trace(panel, STROKE_THICK, INK_BLACK, ""), &vitals->series,
                 is_spo2 ? offsetof(Second, spo2_change_pct) : offsetof(Second, trend_pct));
    label_nadirs(figure, panel, vitals, is_spo2);
}

static void shade_dips(Figure *figure, const DipList *dips) {
    text_copy(figure->shades[SHADE_EVENT].name, FIGURE_TEXT_SIZE, "dip");
    for (size_t i = 0; i < dips->count; i++) {
        const Dip *dip = &dips->items[i];
        figure_shade(figure, SHADE_EVENT,
                     (Span){dip->start_s, fmin(dip->recovered_s, figure->time.end_s)});
    }
}

static void explain(Figure *figure, const Vitals *vitals, bool has_spo2) {
    if (vitals->led_count < LED_COUNT) {
        figure_footnote(
            figure, "One LED's level also follows breathing and pressure, so no dip is claimed.");
    } else if (vitals->oxygen.swap != SWAP_NONE) {
        figure_footnote(figure,
                        "Red and IR seem to be swapped, which turns the ratio upside down.");
    } else if (has_spo2) {
        figure_footnote(figure, "SpO2 is from the beats' R%s.",
                        vitals->spo2_calibrated ? "" : ", uncalibrated");
    } else {
        figure_footnote(figure, "The ratio is a trend, not an SpO2 reading.");
    }
    for (size_t i = 0; i < vitals->steps.count; i++) {
        if (step_lasts(&vitals->steps.items[i])) {
            figure_footnote(figure, "Steps of the light are taken out of the change.");
            return;
        }
    }
}

bool build_trend(Figure *figure, const FigureData *data, const FigureOptions *options,
                 Error *error) {
    Vitals smoothed = data->analysis->vitals;
    const Vitals *vitals = &smoothed;
    if (!series_smooth(&data->analysis->vitals.series, options->smoothing_s, &smoothed.series)) {
        free(smoothed.series.items);
        return fail_memory(error);
    }
    bool has_spo2 = series_has_line(&vitals->series, offsetof(Second, spo2_change_pct));
    for (Led led = 0; led < vitals->led_count; led++) {
        add_level(figure, data->analysis, &smoothed.series, led);
    }
    if (vitals->led_count == LED_COUNT) {
        match_scales(figure->panels, &vitals->series);
    }
    add_change(figure, vitals, false);
    if (has_spo2) {
        add_change(figure, vitals, true);
    }
    if (figure->shades[SHADE_EVENT].spans.count == 0) {
        shade_dips(figure, &vitals->dips);
    }
    explain(figure, vitals, has_spo2);
    note_smoothing(figure, options->smoothing_s);
    if (options->smoothing_s > 1 && vitals->dips.count > 0) {
        figure_footnote(figure, "The falls were measured before that.");
    }
    shade_bad_pulse(figure, &vitals->pulse);
    scale_to_good(figure);
    free(smoothed.series.items);
    return true;
}
