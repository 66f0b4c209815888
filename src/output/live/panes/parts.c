// What several panes have in common.
#include "output/live/panes/panes.h"

#include "base/text.h"

enum { CHANNEL_TURN_S = 5 };

// A rail is drawn once the signal has come this share of the way to it from zero.
static const double NEAR_RAIL = 0.6;

// Rung 0 is 1, and the rungs go on as 2, 5, 10 above it and as 0.5, 0.2, 0.1 below.
static double rung_value(int rung) {
    static const double ROUND[] = {1, 2, 5};
    int decade = (int)floor(rung / 3.0);
    return ROUND[rung - 3 * decade] * pow(10, decade);
}

static int rung_holding(double value) {
    int rung = 3 * (int)floor(log10(value));
    while (rung_value(rung) < 0.999 * value) {
        rung++;
    }
    return rung;
}

double framed_length(Framing *framing, double usual, Range limits) {
    int highest = rung_holding(limits.high);
    int lowest = rung_holding(fmin(limits.low, limits.high));
    int start = rung_holding(fmin(fmax(usual, limits.low), limits.high));
    int rung = start + framing->zoom;
    rung = rung < lowest ? lowest : rung > highest ? highest : rung;
    framing->zoom = rung - start;
    return rung_value(rung);
}

size_t round_step_count(double length) {
    return (rung_holding(length) - 1) % 3 == 0 ? 4 : 5;
}

size_t choose_channels(Pane *pane, const LiveReading *reading) {
    size_t turns = (reading->channel_count + PANE_MOST_CHARTS - 1) / PANE_MOST_CHARTS;
    size_t first = (size_t)(reading->second.time_s / CHANNEL_TURN_S) % turns * PANE_MOST_CHARTS;
    pane->chart_count = size_min(PANE_MOST_CHARTS, reading->channel_count - first);
    return first;
}

void start_raw_chart(Chart *chart, const Channel *channel) {
    text_copy(chart->name, sizeof chart->name, channel->name);
    chart->details[0] = '\0';
    chart->hue = HUE_RAW;
    chart->rails = (Range){channel->rail_low, channel->rail_high};
}

void scale_raw_chart(Chart *chart, const Channel *channel, Range data, bool shows_both_rails) {
    Range rails = chart->rails;
    if (shows_both_rails || data.low < NEAR_RAIL * rails.low) {
        data.low = fmin(data.low, rails.low);
    }
    if (shows_both_rails || data.high > NEAR_RAIL * rails.high) {
        data.high = fmax(data.high, rails.high);
    }
    axis_follow(&chart->y, data, channel->unit);
}

void tell_headroom(Chart *chart, double headroom_pct) {
    if (isfinite(headroom_pct)) {
        text_append(chart->details, sizeof chart->details, "headroom %.0f %%  ", headroom_pct);
    }
}

void mark_moments(Pane *pane, const MarkerList *markers, double now_s) {
    pane->mark_count = 0;
    for (size_t i = markers->count; i-- > 0;) {
        const Marker *marker = &markers->items[i];
        pane_add_mark(pane, fmin(marker->start_s - now_s, 0), HUE_MARK, marker->text);
        if (marker->end_s > marker->start_s) {
            pane_add_mark(pane, fmin(marker->end_s - now_s, 0), HUE_MARK, "end of hold");
        }
    }
}
