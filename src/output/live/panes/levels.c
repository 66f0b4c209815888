// The levels: the raw signal above, and each LED's light below as the front end gives it.
#include "output/live/panes/panes.h"

#include "base/constants.h"
#include "base/text.h"
#include "output/live/readout.h"

static const double USUAL_S = 20, SHORTEST_S = 2, LONGEST_S = 50;
// The phase of noise wanders, so the means of its X and Y come to less than this of its level.
static const double STEADY_SHARE = 0.9;

// The samples that the columns cover.
typedef struct {
    double first, length;
} Stretch;

// It moves by whole columns, or each would get other samples every time and the line would shimmer.
static Stretch newest_stretch(double now_s, double length_s) {
    double length = length_s * LIGHT_RATE_HZ;
    double column = length / (CHART_COLUMNS - 1);
    return (Stretch){floor(now_s * LIGHT_RATE_HZ / column) * column - length, length};
}

static void add_raw(Panel *panel, Monitor *monitor, size_t index, Stretch stretch) {
    Pane *pane = &panel->panes[VIEW_LEVELS];
    Chart *chart = &pane->charts[pane->chart_count++];
    const Channel *channel = &panel->info->channels[index];
    const Probe *probe = monitor_probe(monitor, index);
    Range range = probe_range(probe, 0.5);
    start_raw_chart(chart, channel);
    chart_fill(chart, &probe->lowest, &probe->highest, stretch.first, stretch.length);
    Range shown = chart_range(chart);
    scale_raw_chart(chart, channel, (Range){fmin(shown.low, 0), shown.high}, false);
    text_append(chart->details, sizeof chart->details, "raw, %s to %s  ",
                quantity_text(range.low, channel->unit).text,
                quantity_text(range.high, channel->unit).text);
    tell_headroom(chart, panel->reading.headroom_pct[index]);
}

static void describe_led(Chart *chart, const Panel *panel, Led led, const Channel *channel) {
    const LiveReading *reading = &panel->reading;
    char *text = chart->details;
    size_t size = sizeof chart->details;
    chart->name[0] = text[0] = '\0';
    text_append(chart->name, sizeof chart->name, "%s %s", readout_led(reading, led),
                quantity_text(reading->level[led], channel->unit).text);
    if (panel->drive.is_off[led]) {
        text_append(text, size, "tone off  ");
    }
    double x = reading->x[led];
    double y = reading->y[led];
    if (isfinite(x)) {
        bool is_steady = hypot(x, y) > STEADY_SHARE * reading->level[led];
        text_append(text, size, "X %s  Y %s  phase %s  ",
                    quantity_beside(x, reading->level[led], channel->unit).text,
                    quantity_beside(y, reading->level[led], channel->unit).text,
                    readout_number(is_steady ? atan2(y, x) * 180 / PI : NAN, 0, true, "°").text);
    }
    text_append(text, size, "from %s", channel->name);
}

// The LEDs share a scale from zero, on which a dark one lies flat. The other scale magnifies each.
static void add_leds(Panel *panel, Monitor *monitor, Stretch stretch) {
    const FrontEnd *front = monitor_front_end(monitor);
    Pane *pane = &panel->panes[VIEW_LEVELS];
    Chart *charts = &pane->charts[pane->chart_count];
    size_t led_count = panel->reading.led_count;
    Range both = {0, NAN};
    for (Led led = 0; led < led_count; led++) {
        const Strip *light = monitor_light(monitor, led);
        charts[led].hue = led_count > 1 ? led_hue(led) : HUE_PULSE;
        charts[led].rails = (Range){NAN, NAN};
        chart_fill(&charts[led], light, light, stretch.first, stretch.length);
        Range own = chart_range(&charts[led]);
        both = (Range){fmin(both.low, own.low), fmax(both.high, own.high)};
    }
    for (Led led = 0; led < led_count; led++) {
        const Channel *channel = &panel->info->channels[front->lanes[led].channel];
        bool is_magnified = panel->framings[VIEW_LEVELS].has_other_scale;
        axis_follow(&charts[led].y, is_magnified ? chart_range(&charts[led]) : both, channel->unit);
        describe_led(&charts[led], panel, led, channel);
    }
    pane->chart_count += led_count;
}

static bool is_read(const FrontEnd *front, size_t channel) {
    bool has_lane = front->lane_count == 0;
    for (size_t i = 0; i < front->lane_count; i++) {
        has_lane |= front->lanes[i].channel == channel;
    }
    return has_lane;
}

void update_levels(Panel *panel, Monitor *monitor) {
    Pane *pane = &panel->panes[VIEW_LEVELS];
    double length_s =
        framed_length(&panel->framings[VIEW_LEVELS], USUAL_S, (Range){SHORTEST_S, LONGEST_S});
    Stretch stretch = newest_stretch(panel->reading.second.time_s, length_s);
    axis_of_past(&pane->x, length_s, round_step_count(length_s));
    size_t room = PANE_MOST_CHARTS - LED_COUNT;
    size_t channel_count = panel->reading.channel_count;
    pane->chart_count = 0;
    for (size_t i = 0; i < channel_count && pane->chart_count < room; i++) {
        if (channel_count <= room || is_read(monitor_front_end(monitor), i)) {
            add_raw(panel, monitor, i, stretch);
        }
    }
    add_leds(panel, monitor, stretch);
}
