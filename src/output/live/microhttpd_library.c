#include "output/live/microhttpd_library.h"

#include "base/array.h"

#include <pthread.h>

Microhttpd microhttpd;
static bool is_loaded;

static void load(void) {
    const LibraryFunction functions[] = {
        LIBRARY_FUNCTION(microhttpd, MHD_add_response_header),
        LIBRARY_FUNCTION(microhttpd, MHD_create_response_from_buffer),
        LIBRARY_FUNCTION(microhttpd, MHD_create_response_from_callback),
        LIBRARY_FUNCTION(microhttpd, MHD_destroy_response),
        LIBRARY_FUNCTION(microhttpd, MHD_lookup_connection_value),
        LIBRARY_FUNCTION(microhttpd, MHD_lookup_connection_value_n),
        LIBRARY_FUNCTION(microhttpd, MHD_queue_response),
        LIBRARY_FUNCTION(microhttpd, MHD_start_daemon),
        LIBRARY_FUNCTION(microhttpd, MHD_stop_daemon),
    };
    is_loaded = shared_library_load("libmicrohttpd.so.12", functions, COUNT_OF(functions));
}

bool microhttpd_load(Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return is_loaded ||
           fail(error, "--serve needs libmicrohttpd: install it (apt install libmicrohttpd12)");
}
