// The hrv and agreement figures: a course in time, with a cloud of points beside it.
#include "output/figure/kinds/parts.h"

#include "base/constants.h"
#include "base/number.h"
#include "base/text.h"

enum { ELLIPSE_POINTS = 48, MOST_JOINED_INTERVALS = 600 };

static const double LEAST_INTERVAL_SPAN_MS = 100, CLOUD_MARGIN = 0.07;
static const double ROW_HEIGHT_LINES = 8;

static void add_intervals(Figure *figure, const Vitals *vitals) {
    const BeatList *beats = &vitals->pulse.beats;
    Panel *panel = figure_add_panel(figure, PANEL_TIME, ROW_HEIGHT_LINES);
    axis_name(&panel->y, "Interval", "ms");
    panel->y.least_span = LEAST_INTERVAL_SPAN_MS;
    Trace *line = panel_add_trace(panel, STROKE_THIN, INK_PALE_IR, "");
    Trace *dots = panel_add_trace(panel, STROKE_SPECKS, INK_IR, "");
    for (size_t i = 0; i < beats->count; i++) {
        double interval_ms = variability_counts(beats, i) ? beats->items[i].ibi_ms : NAN;
        figure_add_point(figure, dots, beats->items[i].time_s, interval_ms);
        if (beats->count <= MOST_JOINED_INTERVALS) {
            figure_add_point(figure, line, beats->items[i].time_s, interval_ms);
        }
    }
    figure_thin_marks(figure, dots);
}

// SD2 lies along the line of identity and SD1 across it.
static void add_ellipse(Figure *figure, Panel *panel, const Variability *variability) {
    if (isnan(variability->sd1_ms + variability->sd2_ms)) {
        return;
    }
    Trace *ellipse = panel_add_trace(panel, STROKE_THICK, INK_RED, "");
    text_append(ellipse->name, sizeof ellipse->name, "SD1 %.1f ms, SD2 %.1f ms",
                variability->sd1_ms, variability->sd2_ms);
    for (int i = 0; i <= ELLIPSE_POINTS; i++) {
        double along = variability->sd2_ms * cos(2 * PI * i / ELLIPSE_POINTS) * SQRT_HALF;
        double across = variability->sd1_ms * sin(2 * PI * i / ELLIPSE_POINTS) * SQRT_HALF;
        figure_add_point(figure, ellipse, variability->mean_ibi_ms + along - across,
                         variability->mean_ibi_ms + along + across);
    }
}

static void add_poincare(Figure *figure, const Vitals *vitals) {
    const BeatList *beats = &vitals->pulse.beats;
    Bounds bounds = bounds_widen(NO_BOUNDS, &figure->panels[0].traces[1].points);
    double middle = (bounds.low.y + bounds.high.y) / 2;
    double reach =
        fmax(bounds.high.y - bounds.low.y, LEAST_INTERVAL_SPAN_MS) * (0.5 + CLOUD_MARGIN);
    Panel *panel = figure_add_panel(figure, PANEL_SQUARE, 1.3 * ROW_HEIGHT_LINES);
    panel->x = (Axis){"Interval", "ms", .low = middle - reach, .high = middle + reach};
    panel->y = figure->panels[0].y = panel->x;
    axis_name(&panel->y, "Next interval", "ms");
    Trace *identity = panel_add_trace(panel, STROKE_DASHED, INK_GREY, "");
    figure_add_point(figure, identity, panel->x.low, panel->x.low);
    figure_add_point(figure, identity, panel->x.high, panel->x.high);
    Trace *cloud = panel_add_trace(panel, STROKE_SPECKS, INK_IR, "");
    for (size_t i = 1; i < beats->count; i++) {
        if (variability_counts(beats, i - 1) && variability_counts(beats, i)) {
            figure_add_point(figure, cloud, beats->items[i - 1].ibi_ms, beats->items[i].ibi_ms);
        }
    }
    figure_thin_marks(figure, cloud);
    add_ellipse(figure, panel, &vitals->variability);
}

bool build_hrv(Figure *figure, const FigureData *data, const FigureOptions *options, Error *error) {
    (void)options;
    (void)error;
    const Vitals *vitals = &data->analysis->vitals;
    const Variability *variability = &vitals->variability;
    add_intervals(figure, vitals);
    add_poincare(figure, vitals);
    const struct {
        const char *name;
        double value_ms;
    } measures[] = {{"mean", variability->mean_ibi_ms},
                    {"SDNN", variability->sdnn_ms},
                    {"RMSSD", variability->rmssd_ms}};
    for (size_t i = 0; i < COUNT_OF(measures); i++) {
        if (!isnan(measures[i].value_ms)) {
            panel_remark(&figure->panels[0], "%s %.1f ms", measures[i].name, measures[i].value_ms);
        }
    }
    figure_footnote(figure, "%zu intervals between adjacent good beats.",
                    variability->interval_count);
    shade_bad_pulse(figure, &vitals->pulse);
    return true;
}

static const struct {
    const char *name, *unit;
    size_t field;
    double least_span;
} MEASURES[MEASURE_COUNT] = {
    [MEASURE_HEART_RATE] = {"Heart rate", "bpm", offsetof(Second, hr_bpm), 10},
    [MEASURE_SPO2] = {"SpO2", "%", offsetof(Second, spo2_pct), 4},
    [MEASURE_BREATHING] = {"Breathing", "per min", offsetof(Second, resp_brpm), 4},
};

static void add_both_courses(Figure *figure, const Analysis *analysis, Measure measure) {
    const Agreement *agreement = &analysis->agreement[measure];
    bool is_uncalibrated = measure == MEASURE_SPO2 && !analysis->vitals.spo2_calibrated;
    Panel *panel = figure_add_panel(figure, PANEL_TIME, ROW_HEIGHT_LINES);
    axis_name(&panel->y, MEASURES[measure].name, MEASURES[measure].unit);
    panel->y.least_span = MEASURES[measure].least_span;
    Trace *reference = panel_add_trace(panel, STROKE_SPECKS, INK_RED, "reference");
    if (fabs(agreement->lag_s) > 0) {
        text_append(reference->name, sizeof reference->name, ", moved %.3g s %s",
                    fabs(agreement->lag_s), agreement->lag_s > 0 ? "earlier" : "later");
    }
    for (size_t i = 0; i < agreement->count; i++) {
        figure_add_point(figure, reference, agreement->items[i].time_s,
                         agreement->items[i].reference);
    }
    figure_thin_marks(figure, reference);
    trace_series(figure,
                 panel_add_trace(panel, STROKE_THIN, INK_IR,
                                 is_uncalibrated ? "pulselock, uncalibrated" : "pulselock"),
                 &analysis->vitals.series, MEASURES[measure].field);
}

static void add_level_line(Figure *figure, Trace *trace, const Axis *x, double level) {
    figure_add_point(figure, trace, x->low, level);
    figure_add_point(figure, trace, x->high, level);
    figure_add_point(figure, trace, x->high, NAN);
}

static void add_bland_altman(Figure *figure, const Agreement *agreement, Measure measure) {
    const char *unit = MEASURES[measure].unit;
    Panel *panel = figure_add_panel(figure, PANEL_SQUARE, 1.3 * ROW_HEIGHT_LINES);
    axis_name(&panel->x, "Mean", unit);
    axis_name(&panel->y, "Difference", unit);
    panel->y.least_span = MEASURES[measure].least_span / 2;
    Trace *cloud = panel_add_trace(panel, STROKE_SPECKS, INK_GREY, "");
    for (size_t i = 0; i < agreement->count; i++) {
        ReadingPair pair = agreement->items[i];
        figure_add_point(figure, cloud, (pair.ours + pair.reference) / 2,
                         pair.ours - pair.reference);
    }
    Bounds bounds = bounds_widen(NO_BOUNDS, &cloud->points);
    double reach =
        fmax(bounds.high.x - bounds.low.x, MEASURES[measure].least_span) * (0.5 + CLOUD_MARGIN);
    panel->x.low = (bounds.low.x + bounds.high.x) / 2 - reach;
    panel->x.high = panel->x.low + 2 * reach;
    figure_thin_marks(figure, cloud);

    Trace *bias = panel_add_trace(panel, STROKE_THICK, INK_BLACK, "");
    text_append(bias->name, sizeof bias->name, "bias %+.1f %s", number_round(agreement->bias, 1),
                unit);
    add_level_line(figure, bias, &panel->x, agreement->bias);
    if (!isnan(agreement->lower_limit)) {
        Trace *limits = panel_add_trace(panel, STROKE_DASHED, INK_BLACK, "");
        text_append(limits->name, sizeof limits->name, "95 %% limits %+.1f to %+.1f",
                    number_round(agreement->lower_limit, 1),
                    number_round(agreement->upper_limit, 1));
        add_level_line(figure, limits, &panel->x, agreement->lower_limit);
        add_level_line(figure, limits, &panel->x, agreement->upper_limit);
    }
}

bool build_agreement(Figure *figure, const FigureData *data, const FigureOptions *options,
                     Error *error) {
    (void)options;
    (void)error;
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        if (data->analysis->agreement[measure].count > 0) {
            add_both_courses(figure, data->analysis, measure);
            add_bland_altman(figure, &data->analysis->agreement[measure], measure);
        }
    }
    figure_footnote(figure, "A difference is pulselock less the reference.");
    shade_bad_pulse(figure, &data->analysis->vitals.pulse);
    return true;
}
