#include "output/live/page_json.h"

#include "dsp/stats.h"
#include "output/live/readout.h"

#include <string.h>

enum {
    // The filter still moves the newest of the wave, so the page gets it several times over.
    WAVE_SENT = 3 * LIGHT_RATE_HZ / 2,
    MARKERS_SENT = 4,
    // A height is two digits of this base, from the letter '#' on, or two spaces for none.
    HEIGHT_BASE = 56,
};

static const char *const HUE_NAMES[] = {"raw",   "red",   "ir",   "mains",
                                        "pulse", "trend", "mark", "faint"};
static const char *const PANE_NAMES[PANE_COUNT] = {"scope", "spectrum", "levels", "wave", "trend"};

static json_t *axis_json(const ChartAxis *axis) {
    json_t *ticks = json_array();
    for (size_t i = 0; i < axis->tick_count; i++) {
        json_array_append_new(ticks, json_text(axis->ticks[i]));
    }
    return json_pack("{so so so}", "low", json_significant(axis->low, 7), "high",
                     json_significant(axis->high, 7), "ticks", ticks);
}

// As text, which is a third of the size of an array of numbers and far quicker to write.
static json_t *heights_json(const ChartAxis *axis, const float values[CHART_COLUMNS]) {
    char text[2 * CHART_COLUMNS];
    memset(text, ' ', sizeof text);
    for (size_t i = 0; i < CHART_COLUMNS; i++) {
        double share = axis_share(axis, values[i]);
        if (!isnan(share)) {
            long height = lround(clamp(share, 0, 1) * (HEIGHT_BASE * HEIGHT_BASE - 1));
            text[2 * i] = (char)('#' + height / HEIGHT_BASE);
            text[2 * i + 1] = (char)('#' + height % HEIGHT_BASE);
        }
    }
    return json_stringn(text, sizeof text);
}

static json_t *chart_json(const Chart *chart, bool has_heights) {
    json_t *object = json_pack("{so so ss so s[oo]}", "name", json_text(chart->name), "details",
                               json_text(chart->details), "hue", HUE_NAMES[chart->hue], "y",
                               axis_json(&chart->y), "rails",
                               json_fixed(axis_share(&chart->y, chart->rails.low), 4),
                               json_fixed(axis_share(&chart->y, chart->rails.high), 4));
    json_t *lowest = has_heights ? heights_json(&chart->y, chart->lowest) : NULL;
    json_t *highest = has_heights ? heights_json(&chart->y, chart->highest) : NULL;
    if (!json_equal(lowest, highest)) {
        json_object_set(object, "highest", highest);
    }
    json_decref(highest);
    json_object_set_new(object, "lowest", lowest);
    return object;
}

static json_t *pane_json(const Pane *pane, bool has_heights) {
    json_t *charts = json_array();
    for (size_t i = 0; i < pane->chart_count; i++) {
        json_array_append_new(charts, chart_json(&pane->charts[i], has_heights));
    }
    json_t *marks = json_array();
    for (const ChartMark *mark = pane->marks; mark < pane->marks + pane->mark_count; mark++) {
        json_array_append_new(marks,
                              json_pack("[oso]", json_fixed(axis_share(&pane->x, mark->at), 4),
                                        HUE_NAMES[mark->hue], json_text(mark->text)));
    }
    return json_pack("{so so so sb}", "x", axis_json(&pane->x), "charts", charts, "marks", marks,
                     "is_spectrum", pane->is_spectrum);
}

// The page scrolls the wave by itself, so it gets the newest samples in place of the columns.
static json_t *wave_json(const ShownWave *wave) {
    json_t *values = json_array();
    for (size_t i = SLIDING_WAVE_LENGTH - WAVE_SENT; i < SLIDING_WAVE_LENGTH; i++) {
        json_array_append_new(values, json_significant(wave->values[i], 3));
    }
    return json_pack("{sI so}", "end", (json_int_t)wave->end, "values", values);
}

static json_t *markers_json(const MarkerList *markers) {
    json_t *list = json_array();
    for (size_t i = markers->count - size_min(markers->count, MARKERS_SENT); i < markers->count;
         i++) {
        const Marker *marker = &markers->items[i];
        json_array_append_new(
            list, json_pack("{so so so}", "start_s", json_fixed(marker->start_s, 1), "end_s",
                            json_fixed(marker->end_s, 1), "text", json_text(marker->text)));
    }
    return list;
}

static void add_texts(json_t *object, const Panel *panel) {
    const LiveReading *reading = &panel->reading;
    json_t *alarms = json_array();
    for (Alarm alarm = 0; alarm < ALARM_COUNT; alarm++) {
        if (reading->alarms.is_on[alarm]) {
            json_array_append_new(alarms, json_string(readout_alarm(reading, alarm)));
        }
    }
    json_t *levels = json_array();
    for (Led led = 0; led < reading->led_count; led++) {
        Short level = quantity_text(reading->level[led], panel->info->channels[0].unit);
        json_array_append_new(levels,
                              json_pack("[so]", readout_led(reading, led), json_text(level.text)));
    }
    char settings[128];
    panel_describe_settings(panel, settings, sizeof settings);
    json_object_set_new(object, "alarm_texts", alarms);
    json_object_set_new(object, "level_texts", levels);
    json_object_set_new(object, "settings", json_text(settings));
}

json_t *page_json(const Panel *panel, const MarkerList *markers, bool has_all_views) {
    json_t *panes = json_object();
    for (size_t i = has_all_views ? 0 : VIEW_PULSE; i < PANE_COUNT; i++) {
        json_object_set_new(panes, PANE_NAMES[i], pane_json(&panel->panes[i], i != VIEW_PULSE));
    }
    json_t *object = readout_json(VIEW_PULSE, &panel->reading);
    add_texts(object, panel);
    json_object_set_new(object, "bench_warnings", json_warnings(&panel->reading.bench_warnings));
    json_object_set_new(object, "simulated", json_boolean(panel->info->is_simulated));
    json_object_set_new(object, "view", json_string(VIEW_NAMES[panel->view]));
    json_object_set_new(object, "hold_start_s", json_fixed(panel->hold_start_s, 1));
    json_object_set_new(object, "markers", markers_json(markers));
    json_object_set_new(object, "wave", wave_json(&panel->wave));
    json_object_set_new(object, "panes", panes);
    return object;
}
