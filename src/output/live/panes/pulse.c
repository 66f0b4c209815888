// The pulse view's two charts: the wave, and the last minutes of oxygenation.
#include "output/live/panes/panes.h"

#include "base/text.h"
#include "output/live/readout.h"

// The wave is scaled to its newest part, so that a jolt flattens it only briefly.
enum { SCALED_LENGTH = 3 * LIGHT_RATE_HZ };

// Noise of a resting trend stays small on a chart that spans at least this much to each side.
static const double LEAST_TREND_PCT = 2;

static Chart *start_chart(Pane *pane, Hue hue, const Strip *values) {
    Chart *chart = &pane->charts[0];
    pane->chart_count = 1;
    chart->hue = hue;
    chart->rails = (Range){NAN, NAN};
    chart->name[0] = chart->details[0] = '\0';
    chart_fill(chart, values, values, 0, (double)values->count - 1);
    return chart;
}

static void update_wave(Panel *panel) {
    Pane *pane = &panel->panes[VIEW_PULSE];
    Strip wave = {panel->wave.values, .count = SLIDING_WAVE_LENGTH};
    bool has_pulse = panel->reading.alarms.state >= STATE_LOW;
    Chart *chart = start_chart(pane, has_pulse ? HUE_PULSE : HUE_FAINT, &wave);
    axis_of_past(&pane->x, (double)SLIDING_WAVE_LENGTH / LIGHT_RATE_HZ, 4);
    axis_follow(&chart->y,
                strip_range(&wave, SLIDING_WAVE_LENGTH - SCALED_LENGTH, SLIDING_WAVE_LENGTH),
                panel->info->channels[0].unit);
    text_copy(chart->name, sizeof chart->name, has_pulse ? "Pulse" : "No pulse");
    text_append(chart->details, sizeof chart->details, "%s light, filtered  ",
                panel->reading.led_count > 1 ? led_name(panel->wave.led) : "the");
    if (has_pulse) {
        text_append(chart->details, sizeof chart->details, "each beat points %s",
                    panel->wave.polarity == POLARITY_UP ? "up" : "down");
    }
}

static void update_trend(Panel *panel) {
    Pane *pane = &panel->panes[PANE_TREND];
    LiveReading *reading = &panel->reading;
    Strip trend = {reading->charts_spo2 ? reading->spo2_change_pct : reading->trend_pct,
                   .count = MONITOR_TREND_S};
    Chart *chart = start_chart(pane, HUE_TREND, &trend);
    Range range = chart_range(chart);
    bool has_one_led =
        reading->led_count == 1 || panel->drive.is_off[LED_RED] != panel->drive.is_off[LED_IR];
    axis_of_past(&pane->x, MONITOR_TREND_S, 6);
    // The unit may have changed, so the axis starts afresh.
    chart->y.tick_count = 0;
    axis_follow(&chart->y,
                (Range){fmin(range.low, -LEAST_TREND_PCT), fmax(range.high, LEAST_TREND_PCT)},
                reading->charts_spo2 ? "" : "%");
    const char *unit = reading->charts_spo2 ? "" : " %";
    text_copy(chart->name, sizeof chart->name,
              reading->charts_spo2 ? "Change of SpO2 in points"
              : has_one_led        ? "Trend of the one LED's level"
                                   : "Trend of red to IR");
    text_append(chart->details, sizeof chart->details, "now %s",
                readout_number(trend.values[MONITOR_TREND_S - 1], 1, true, unit).text);
}

void update_pulse(Panel *panel) {
    update_wave(panel);
    update_trend(panel);
}
