// Each connection has a thread, which is the one mode in which libmicrohttpd lets a content reader
// wait. A client that stalls then blocks nothing but its own thread.
#include "output/live/server.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/os/feed.h"
#include "output/live/microhttpd_library.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    // Room to load the page, and to be told why not, when every stream is taken.
    MOST_CONNECTIONS = SERVER_MOST_STREAMS + 28,
    // On a network, one machine cannot take every place.
    MOST_CONNECTIONS_OF_ONE_HOST = 64,
    // The whole of a request must fit in this.
    CONNECTION_MEMORY = 16384,
    // A client that sends or takes nothing for this long is dropped,
    STALL_S = 15,
    // and so is one that is this far behind: some minutes of samples.
    BACKLOG_SIZE = 1 << 19,
    BLOCK_SIZE = 4096,
};

static const double FAREWELL_S = 0.4;

static const unsigned char PAGE[] = {
#include "data/page.html.inc"
};
static const unsigned char PAGE_SCRIPT[] = {
#include "data/page.js.inc"
};
static const unsigned char CHART_SCRIPT[] = {
#include "data/page_chart.js.inc"
};

static const struct {
    const char *route, *type;
    const unsigned char *text;
} FILES[] = {
    {"/", "text/html; charset=utf-8", PAGE},
    {"/page.js", "text/javascript; charset=utf-8", PAGE_SCRIPT},
    {"/page_chart.js", "text/javascript; charset=utf-8", CHART_SCRIPT},
};

#define PAGE_POLICY                                                                                \
    "default-src 'none'; connect-src 'self'; img-src data:; style-src 'unsafe-inline'; "           \
    "script-src 'self'"

struct Server {
    Listener listener;
    struct MHD_Daemon *daemon;
    Feed *feeds[STREAM_COUNT];
    _Atomic(const char *) openings[STREAM_COUNT];
    atomic_int clients[STREAM_COUNT], client_total;
};

typedef struct {
    Server *server;
    Stream stream;
    uint64_t place;
    size_t opened; // bytes of the opening that were sent
} Client;

static ssize_t read_stream(void *context, uint64_t sent, char *text, size_t size) {
    Client *client = context;
    Server *server = client->server;
    uint64_t place = client->place;
    size_t length = 0;
    FeedStatus status = FEED_MORE;
    const char *opening = server->openings[client->stream];
    if (opening == NULL || opening[client->opened] == '\0') {
        status = feed_read(server->feeds[client->stream], &place, text, size, &length);
        // It may have been set during the wait; the text is then read again after it.
        opening = server->openings[client->stream];
    }
    if (sent == client->opened && opening != NULL && opening[client->opened] != '\0') {
        length = size_min(size, strlen(opening + client->opened));
        memcpy(text, opening + client->opened, length);
        client->opened += length;
        return (ssize_t)length;
    }
    client->place = place;
    return status == FEED_MORE    ? (ssize_t)length
           : status == FEED_ENDED ? MHD_CONTENT_READER_END_OF_STREAM
                                  : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void drop_client(void *context) {
    Client *client = context;
    client->server->clients[client->stream]--;
    client->server->client_total--;
    free(client);
}

static enum MHD_Result respond(struct MHD_Connection *connection, unsigned status, const char *type,
                               struct MHD_Response *response) {
    const char *const headers[][2] = {
        {MHD_HTTP_HEADER_CONTENT_TYPE, type},     {MHD_HTTP_HEADER_CACHE_CONTROL, "no-store"},
        {MHD_HTTP_HEADER_CONNECTION, "close"},    {MHD_HTTP_HEADER_ALLOW, "GET, HEAD"},
        {"Content-Security-Policy", PAGE_POLICY}, {"X-Content-Type-Options", "nosniff"},
    };
    if (response == NULL) {
        return MHD_NO;
    }
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        microhttpd.MHD_add_response_header(response, headers[i][0], headers[i][1]);
    }
    enum MHD_Result result = microhttpd.MHD_queue_response(connection, status, response);
    microhttpd.MHD_destroy_response(response);
    return result;
}

static struct MHD_Response *fixed_response(const char *text) {
    return microhttpd.MHD_create_response_from_buffer(strlen(text), (void *)text,
                                                      MHD_RESPMEM_PERSISTENT);
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned status, const char *why) {
    return respond(connection, status, "text/plain; charset=utf-8", fixed_response(why));
}

static enum MHD_Result start_stream(Server *server, struct MHD_Connection *connection,
                                    Stream stream) {
    Client *client = malloc(sizeof *client);
    if (client == NULL) {
        return MHD_NO;
    }
    *client = (Client){server, stream, feed_end(server->feeds[stream]), 0};
    server->clients[stream]++;
    if (++server->client_total > SERVER_MOST_STREAMS) {
        drop_client(client);
        return refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "Too many are watching: try again later.\n");
    }
    struct MHD_Response *response = microhttpd.MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_stream, client, drop_client);
    if (response == NULL) {
        drop_client(client);
    }
    return respond(connection, MHD_HTTP_OK,
                   stream <= STREAM_CAPTURE ? "text/csv" : "text/event-stream", response);
}

static bool asks_for(struct MHD_Connection *connection, const char *key) {
    return microhttpd.MHD_lookup_connection_value_n(connection, MHD_GET_ARGUMENT_KIND, key,
                                                    strlen(key), NULL, NULL) == MHD_YES;
}

// Answers as soon as the headers are in, so that the body of a request is never read.
static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *url,
                              const char *method, __attribute__((unused)) const char *version,
                              __attribute__((unused)) const char *upload,
                              __attribute__((unused)) size_t *upload_size,
                              __attribute__((unused)) void **request) {
    Server *server = context;
    const char *host =
        microhttpd.MHD_lookup_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_HOST);
    if (!listener_answers_to(&server->listener, host)) {
        return refuse(connection, MHD_HTTP_FORBIDDEN, "That is not this host: use 127.0.0.1.\n");
    }
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0) {
        return refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "This is read-only: use GET.\n");
    }
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        if (strcmp(url, FILES[i].route) == 0) {
            return respond(connection, MHD_HTTP_OK, FILES[i].type,
                           fixed_response((const char *)FILES[i].text));
        }
    }
    if (strcmp(url, "/samples.csv") == 0) {
        return start_stream(server, connection, STREAM_SAMPLES);
    }
    if (strcmp(url, "/capture.csv") == 0) {
        return start_stream(server, connection, STREAM_CAPTURE);
    }
    if (strcmp(url, "/events") == 0) {
        return start_stream(server, connection,
                            asks_for(connection, "views")  ? STREAM_VIEWS
                            : asks_for(connection, "page") ? STREAM_PAGE
                                                           : STREAM_EVENTS);
    }
    return refuse(connection, MHD_HTTP_NOT_FOUND,
                  "Not here: try /, /events, /samples.csv or /capture.csv.\n");
}

static void free_server(Server *server) {
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        feed_destroy(server->feeds[i]);
    }
    free(server);
}

static bool start_daemon(Server *server, Error *error) {
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        server->feeds[i] = feed_create(BACKLOG_SIZE);
        if (server->feeds[i] == NULL) {
            close(server->listener.socket);
            return fail_memory(error);
        }
    }
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, server->listener.socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, MOST_CONNECTIONS, NULL},
        {MHD_OPTION_PER_IP_CONNECTION_LIMIT,
         server->listener.is_public ? MOST_CONNECTIONS_OF_ONE_HOST : 0, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, STALL_S, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    // From here on the socket is the daemon's to close.
    server->daemon = microhttpd.MHD_start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL,
        answer, server, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    return server->daemon != NULL || fail(error, "cannot start the server: close other programs");
}

Server *server_start(const char *address, Error *error) {
    if (!microhttpd_load(error)) {
        return NULL;
    }
    Server *server = calloc(1, sizeof *server);
    if (server == NULL) {
        fail_memory(error);
        return NULL;
    }
    if (!listener_open(address, &server->listener, error) || !start_daemon(server, error)) {
        free_server(server);
        return NULL;
    }
    return server;
}

const Listener *server_listener(const Server *server) {
    return &server->listener;
}

bool server_has_clients(const Server *server, Stream stream) {
    return server->clients[stream] > 0;
}

void server_set_opening(Server *server, Stream stream, const char *text) {
    server->openings[stream] = text;
}

void server_publish(Server *server, Stream stream, const char *text) {
    feed_append(server->feeds[stream], text, strlen(text));
}

void server_stop(Server *server) {
    if (server == NULL) {
        return;
    }
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        feed_close(server->feeds[i]);
    }
    double deadline_s = clock_now_s() + FAREWELL_S;
    while (server->client_total > 0 && clock_now_s() < deadline_s) {
        clock_sleep_s(FAREWELL_S / 40);
    }
    microhttpd.MHD_stop_daemon(server->daemon);
    free_server(server);
}
