// The transfer and current figures, from inputs that are wired to the circuit.
#include "output/figure/kinds/parts.h"

#include "base/text.h"

#include <string.h>

static const double TRANSFER_HEIGHT_LINES = 15, INPUT_MARGIN = 0.05;

static void add_line(Figure *figure, Trace *trace, Point from, Point to) {
    figure_add_point(figure, trace, from.x, from.y);
    figure_add_point(figure, trace, to.x, to.y);
}

bool build_transfer(Figure *figure, const FigureData *data, const FigureOptions *options,
                    Error *error) {
    (void)options;
    Transfer fit = transfer_fit(&data->pairs);
    if (isnan(fit.gain)) {
        return fail(error,
                    "%s: capture an amplifier's input on channel 1 and its output on channel 2",
                    data->info->channel_count < 2 ? "this capture has one channel"
                                                  : "channel 2 does not follow channel 1");
    }
    const Channel *channels = data->info->channels;
    Panel *panel = figure_add_panel(figure, PANEL_WIDE, TRANSFER_HEIGHT_LINES);
    axis_name(&panel->x, "Vin", channel_unit(&channels[0]));
    axis_name(&panel->y, "Vout", channel_unit(&channels[1]));
    Trace *samples = panel_add_trace(panel, STROKE_SPECKS, INK_PALE_IR, "measured");
    for (size_t i = 0; i < data->pairs.count; i++) {
        if (!isnan(data->pairs.items[i].x + data->pairs.items[i].y)) {
            figure_add_point(figure, samples, data->pairs.items[i].x, data->pairs.items[i].y);
        }
    }
    Bounds bounds = bounds_widen(NO_BOUNDS, &samples->points);
    figure_thin_marks(figure, samples);
    panel->x.low = bounds.low.x - INPUT_MARGIN * (bounds.high.x - bounds.low.x);
    panel->x.high = bounds.high.x + INPUT_MARGIN * (bounds.high.x - bounds.low.x);
    add_line(figure, panel_add_trace(panel, STROKE_THIN, INK_BLACK, "fit"),
             (Point){bounds.low.x, fit.offset + fit.gain * bounds.low.x},
             (Point){bounds.high.x, fit.offset + fit.gain * bounds.high.x});
    char equation[FIGURE_TEXT_SIZE];
    transfer_describe(&fit, "±", channels[1].unit, equation, sizeof equation);
    panel_remark(panel, "%s", equation);
    figure_footnote(figure, "Least squares, with standard errors.%s",
                    isfinite(fmax(fit.flat_low, fit.flat_high))
                        ? " The flat part is left out of the fit."
                        : "");
    return true;
}

bool build_current(Figure *figure, const FigureData *data, const FigureOptions *options,
                   Error *error) {
    double ohms = options->shunt_ohms > 0 ? options->shunt_ohms : USUAL_SHUNT_OHMS;
    for (size_t i = 0; i < data->channel_count; i++) {
        const ShownChannel *shown = &data->channels[i];
        const Channel *channel = &data->info->channels[shown->channel];
        if (strcmp(channel->unit, "V") != 0 && (channel->unit[0] || isfinite(channel->rail_high))) {
            return fail(error,
                        "channel '%s' is not in volts, so it gives no current: capture the "
                        "resistor with a DAQ or an oscilloscope",
                        channel->name);
        }
        Panel *panel =
            figure_add_panel(figure, PANEL_TIME, panel_height_lines(data->channel_count));
        axis_name(&panel->y, "Current", "mA");
        Trace *current = panel_add_trace(panel, STROKE_THICK, INK_BLACK, channel->name);
        for (size_t j = 0; j < shown->waveform.count; j++) {
            Point point = shown->waveform.items[j];
            figure_add_point(figure, current, point.x, 1000 * point.y / ohms);
        }
        // A differential input may be either way round.
        Bounds bounds = bounds_widen(NO_BOUNDS, &current->points);
        double expected_ma = copysign(EXPECTED_CURRENT_MA, bounds.low.y + bounds.high.y);
        add_line(figure, panel_add_trace(panel, STROKE_DASHED, INK_GREY, "expected mean"),
                 (Point){figure->time.start_s, expected_ma},
                 (Point){figure->time.end_s, expected_ma});
    }
    figure_footnote(figure,
                    "The voltage across the resistor over %g Ω. That takes differential inputs, "
                    "unless one end of it is at ground.",
                    ohms);
    return true;
}
