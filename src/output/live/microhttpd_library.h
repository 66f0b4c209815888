// libmicrohttpd's calls. It brings GnuTLS along, so it is loaded only for --serve.
#pragma once

#include "base/error.h"
#include "base/os/shared_library.h"

#include <microhttpd.h>

typedef struct {
    LIBRARY_MEMBER(MHD_add_response_header);
    LIBRARY_MEMBER(MHD_create_response_from_buffer);
    LIBRARY_MEMBER(MHD_create_response_from_callback);
    LIBRARY_MEMBER(MHD_destroy_response);
    LIBRARY_MEMBER(MHD_lookup_connection_value);
    LIBRARY_MEMBER(MHD_lookup_connection_value_n);
    LIBRARY_MEMBER(MHD_queue_response);
    LIBRARY_MEMBER(MHD_start_daemon);
    LIBRARY_MEMBER(MHD_stop_daemon);
} Microhttpd;

// Filled once microhttpd_load has succeeded.
extern Microhttpd microhttpd;

bool microhttpd_load(Error *error);
