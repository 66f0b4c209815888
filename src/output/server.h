// The live page and its two streams. Publishing never waits for a client.
#pragma once

#include "base/error.h"
#include "dsp/light.h"

#include <jansson.h>

typedef struct Server Server;

// `address` is "[HOST:]PORT"; port 0 takes a free one. NULL on failure.
Server *server_start(const char *address, Error *error);

// Where to point a browser.
const char *server_url(const Server *server);

// Whether other machines can reach it.
bool server_is_public(const Server *server);

// Light at LIGHT_RATE_HZ for /samples.csv and the page's wave. `ir` is NULL with one LED.
void server_publish_light(Server *server, double start_s, const float *red, const float *ir,
                          size_t count);

// A reading for /events, once a second: the keys of --series, and "state" ("STARTING",
// "NO FINGER", "LOW", "NORMAL" or "HIGH"), "alarms" (a list of short texts), "spo2_calibrated",
// "polarity" ("up" or "down") and "simulated". The caller keeps the object.
void server_publish_reading(Server *server, const json_t *reading);

// Ends every stream after its last sample, within 1 s. Accepts NULL.
void server_stop(Server *server);
