// The scope: each raw channel over a few cycles, triggered on its tone.
#include "output/live/panes/panes.h"

#include "base/text.h"

// Some cycles of the usual carriers.
static const double USUAL_SWEEP_S = 0.01;
static const double LEAST_SAMPLES = 10;
// A longer sweep rolls by, since its cycles are too narrow to see.
static const double LONGEST_TRIGGERED_S = 0.3;
// An input that is slower than this carries no tones, but a plain pulse wave.
static const double LEAST_TONE_RATE_HZ = 1000;
// The scale holds this much of the past, so that it does not follow each beat.
static const double SCALED_S = 1.5;
static const double SAME_TONE_HZ = 1;

typedef struct {
    double tone_hz, first;
    size_t chart; // the one whose channel gives it
} Trigger;

// Channels with one tone share a trigger, so that an amplifier's inversion or delay shows.
static Trigger find_trigger(Probe *probe, double sweep_s, const Trigger *earlier, size_t chart) {
    double tone_hz = sweep_s <= LONGEST_TRIGGERED_S ? probe_tone_hz(probe) : 0;
    for (size_t i = 0; i < chart; i++) {
        if (fabs(earlier[i].tone_hz - tone_hz) < SAME_TONE_HZ) {
            return earlier[i];
        }
    }
    return (Trigger){tone_hz, probe_trigger(probe, tone_hz, sweep_s), chart};
}

static void describe(Pane *pane, size_t index, const char *unit, Range range, Trigger trigger) {
    Chart *chart = &pane->charts[index];
    char *text = chart->details;
    size_t size = sizeof chart->details;
    text_append(text, size, "%s to %s  ", quantity_text(range.low, unit).text,
                quantity_text(range.high, unit).text);
    if (isfinite(chart->rails.low + chart->rails.high)) {
        text_append(text, size, "rails %s and %s  ", quantity_setting(chart->rails.low, unit).text,
                    quantity_setting(chart->rails.high, unit).text);
    }
    if (trigger.tone_hz == 0) {
        text_append(text, size, "not triggered  ");
    } else if (trigger.chart == index) {
        text_append(text, size, "triggered on %s  ", quantity_text(trigger.tone_hz, "Hz").text);
    } else {
        text_append(text, size, "triggered with %s  ", pane->charts[trigger.chart].name);
    }
}

void update_scope(Panel *panel, Monitor *monitor) {
    Pane *pane = &panel->panes[VIEW_SCOPE];
    Framing *framing = &panel->framings[VIEW_SCOPE];
    double rate_hz = panel->info->rate_hz;
    bool is_plain = rate_hz < LEAST_TONE_RATE_HZ || panel->info->signal == SIGNAL_BASEBAND;
    double sweep_s = framed_length(framing, is_plain ? PROBE_LONGEST_SWEEP_S : USUAL_SWEEP_S,
                                   (Range){LEAST_SAMPLES / rate_hz, PROBE_LONGEST_SWEEP_S});
    axis_divide(&pane->x, (Range){0, sweep_s}, round_step_count(sweep_s), "s");
    size_t first = choose_channels(pane, &panel->reading);
    Trigger triggers[PANE_MOST_CHARTS];
    for (size_t i = 0; i < pane->chart_count; i++) {
        const Channel *channel = &panel->info->channels[first + i];
        Probe *probe = monitor_probe(monitor, first + i);
        Chart *chart = &pane->charts[i];
        triggers[i] = find_trigger(probe, sweep_s, triggers, i);
        Range range = probe_range(probe, fmax(SCALED_S, sweep_s));
        start_raw_chart(chart, channel);
        chart_fill(chart, &probe->samples, &probe->samples, triggers[i].first, sweep_s * rate_hz);
        scale_raw_chart(chart, channel, range, framing->has_other_scale);
        describe(pane, i, channel->unit, range, triggers[i]);
        tell_headroom(chart, panel->reading.headroom_pct[first + i]);
    }
}
