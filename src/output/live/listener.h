// A listening socket for an address as --serve takes it.
#pragma once

#include "base/error.h"

typedef struct {
    int socket;
    bool is_public; // other machines can reach it
    char host[256]; // as it was named, in the form that a URL has
    char url[300];
} Listener;

// `address` is "[HOST:]PORT", an IPv6 host in brackets. Port 0 takes a free one.
bool listener_open(const char *address, Listener *listener, Error *error);

// Whether a request with this Host header is meant for us. On loopback, any other name is a web
// site that has pointed its own name here to read the page.
bool listener_answers_to(const Listener *listener, const char *host_header);
