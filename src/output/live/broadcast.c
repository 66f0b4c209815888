#include "output/live/broadcast.h"

#include "base/text.h"
#include "output/live/page_json.h"
#include "output/live/readout.h"

#include <math.h>
#include <string.h>

enum { ROW_SIZE = 64 };

void broadcast_begin(Server *server) {
    // A browser then reconnects within a second.
    static const char RETRY[] = "retry: 1000\n\n";
    server_set_opening(server, STREAM_EVENTS, RETRY);
    server_set_opening(server, STREAM_PAGE, RETRY);
    server_set_opening(server, STREAM_VIEWS, RETRY);
}

void broadcast_light(Server *server, const LightBlock *block, size_t led_count) {
    server_set_opening(server, STREAM_SAMPLES, led_count > 1 ? "time_s,red,ir\n" : "time_s,red\n");
    char rows[64 * ROW_SIZE];
    for (size_t i = 0; i < block->count && server_has_clients(server, STREAM_SAMPLES);) {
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
    }
}

static void publish_event(Server *server, Stream stream, json_t *value) {
    char text[READOUT_SIZE];
    readout_wrap("data: ", value, "\n", text);
    server_publish(server, stream, text);
}

void broadcast_second(Server *server, View view, const LiveReading *reading) {
    if (server_has_clients(server, STREAM_EVENTS)) {
        publish_event(server, STREAM_EVENTS, readout_json(view, reading));
    }
}

bool broadcast_has_pages(const Server *server) {
    return server_has_clients(server, STREAM_PAGE) || server_has_clients(server, STREAM_VIEWS);
}

void broadcast_panel(Server *server, const Panel *panel, const MarkerList *markers) {
    for (Stream stream = STREAM_PAGE; stream <= STREAM_VIEWS; stream++) {
        if (server_has_clients(server, stream)) {
            publish_event(server, stream, page_json(panel, markers, stream == STREAM_VIEWS));
        }
    }
}
