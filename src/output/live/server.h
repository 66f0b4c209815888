// The live page and its streams, over HTTP. Publishing never waits for a client.
#pragma once

#include "output/live/listener.h"

enum { SERVER_MOST_STREAMS = 100 };

typedef enum {
    STREAM_SAMPLES, // /samples.csv
    STREAM_CAPTURE, // /capture.csv: the same, under the lines that describe them
    STREAM_EVENTS,  // /events
    STREAM_PAGE,    // /events?page: what the page shows of the pulse view
    STREAM_VIEWS,   // /events?views: the same with the other views, which take far more bytes
    STREAM_COUNT
} Stream;

typedef struct Server Server;

// `address` is as listener_open takes it. NULL on failure.
Server *server_start(const char *address, Error *error);

const Listener *server_listener(const Server *server);

// Whether anyone is listening, so that there is a point in publishing.
bool server_has_clients(const Server *server, Stream stream);

// Sets the line that every client of the stream gets first, once and before anything is published.
// The text must last as long as the server.
void server_set_opening(Server *server, Stream stream, const char *text);

// Whole lines or events, for every client that is connected.
void server_publish(Server *server, Stream stream, const char *text);

// Ends every stream after its last line, within half a second. Accepts NULL.
void server_stop(Server *server);
