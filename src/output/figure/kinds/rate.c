// The rate figure: heart rate and breathing through the capture.
#include "output/figure/kinds/parts.h"

// The least that a scale spans: changes smaller than these mean nothing.
static const double LEAST_HEART_RATE_BPM = 20, LEAST_BREATHING_BRPM = 10;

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
