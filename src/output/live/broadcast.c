#include "output/live/broadcast.h"

#include "base/text.h"
#include "formats/description.h"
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
