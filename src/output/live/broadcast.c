#include "output/live/broadcast.h"

#include "base/text.h"
#include "formats/description.h"
#include "output/live/readout.h"

#include <math.h>
#include <string.h>

enum {
    // The filter still moves the newest of the wave, so the page gets it several times over.
    WAVE_SENT = 3 * LIGHT_RATE_HZ / 2,
    ROW_SIZE = 64,
};

void broadcast_begin(Server *server) {
    // A browser then reconnects within a second.
    static const char RETRY[] = "retry: 1000\n\n";
    server_set_opening(server, STREAM_EVENTS, RETRY);
    server_set_opening(server, STREAM_PAGE, RETRY);
}

void broadcast_light(Server *server, const FrontEnd *front, const LightBlock *block) {
    size_t led_count = front->led_count;
    const char *titles = led_count > 1 ? "time_s,red,ir\n" : "time_s,red\n";
    server_set_opening(server, STREAM_SAMPLES, titles);
    // Static, because it must last as long as the server.
    static char described[DESCRIPTION_COMMENTS_SIZE + ROW_SIZE];
    if (described[0] == '\0') {
        SourceInfo light = description_of_light(front->info, front->signal, DERIVED_NOT);
        description_as_comments(&light, described);
        text_append(described, sizeof described, "%s", titles);
    }
    server_set_opening(server, STREAM_CAPTURE, described);
    bool has_clients =
        server_has_clients(server, STREAM_SAMPLES) || server_has_clients(server, STREAM_CAPTURE);
    char rows[64 * ROW_SIZE];
    for (size_t i = 0; i < block->count && has_clients;) {
        size_t used = 0;
        for (; i < block->count && used + ROW_SIZE <= sizeof rows; i++) {
            char *row = rows + used;
            snprintf(row, ROW_SIZE, "%.2f", block->start_s + (double)i / LIGHT_RATE_HZ);
            for (size_t led = 0; led < led_count; led++) {
                float value = block->amplitude[led][i];
                text_append(row, ROW_SIZE, isfinite(value) ? ",%.8g" : ",", value);
            }
            text_append(row, ROW_SIZE, "\n");
            used += strlen(row);
        }
        server_publish(server, STREAM_SAMPLES, rows);
        server_publish(server, STREAM_CAPTURE, rows);
    }
}

static void publish_event(Server *server, Stream stream, const char *start, json_t *value) {
    char text[READOUT_SIZE];
    readout_wrap(start, value, "\n", text);
    server_publish(server, stream, text);
}

static json_t *chart_json(const float values[MONITOR_TREND_S]) {
    json_t *chart = json_array();
    for (size_t i = 0; i < MONITOR_TREND_S; i++) {
        json_array_append_new(chart, json_fixed(values[i], 2));
    }
    return chart;
}

static json_t *page_json(const LiveReading *reading, bool is_simulated) {
    json_t *texts = json_array();
    for (Alarm alarm = 0; alarm < ALARM_COUNT; alarm++) {
        if (reading->alarms.is_on[alarm]) {
            json_array_append_new(texts, json_string(readout_alarm(reading, alarm)));
        }
    }
    json_t *object = readout_json(reading);
    json_object_set_new(object, "alarm_texts", texts);
    json_object_set_new(object, "trend", chart_json(reading->trend_pct));
    json_object_set_new(object, "spo2_change", chart_json(reading->spo2_change_pct));
    json_object_set_new(object, "chart",
                        json_string(reading->charts_spo2 ? "spo2_change" : "trend"));
    json_object_set_new(object, "chart_title", json_string(readout_chart_title(reading)));
    json_object_set_new(object, "simulated", json_boolean(is_simulated));
    return object;
}

void broadcast_second(Server *server, const LiveReading *reading, bool is_simulated) {
    if (server_has_clients(server, STREAM_EVENTS)) {
        publish_event(server, STREAM_EVENTS, "data: ", readout_json(reading));
    }
    if (server_has_clients(server, STREAM_PAGE)) {
        publish_event(server, STREAM_PAGE, "data: ", page_json(reading, is_simulated));
    }
}

void broadcast_wave(Server *server, const float wave[SLIDING_WAVE_LENGTH], size_t end) {
    json_t *values = json_array();
    for (size_t i = SLIDING_WAVE_LENGTH - WAVE_SENT; i < SLIDING_WAVE_LENGTH; i++) {
        json_array_append_new(values, json_significant(wave[i], 3));
    }
    publish_event(server, STREAM_PAGE, "event: wave\ndata: ",
                  json_pack("{sI so}", "end", (json_int_t)end, "values", values));
}
