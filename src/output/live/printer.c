#include "output/live/printer.h"

#include "base/os/feed.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BACKLOG_SIZE = 1 << 20 };

struct Printer {
    int descriptor;
    Feed *feed;
    pthread_t thread;
    _Atomic uint64_t written;
    atomic_int fault;
};

static int write_all(int descriptor, const char *text, size_t length) {
    while (length > 0) {
        ssize_t written = write(descriptor, text, length);
        if (written >= 0) {
            text += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

static void *print(void *context) {
    Printer *printer = context;
    uint64_t place = 0;
    // A pipe takes this much whole or not at all, so no line is ever cut.
    char text[PIPE_BUF];
    size_t length = 0;
    for (FeedStatus status = FEED_MORE; status != FEED_ENDED && printer->fault == 0;) {
        status = feed_read(printer->feed, &place, text, sizeof text, &length);
        place = status == FEED_OVERTAKEN ? feed_end(printer->feed) : place;
        printer->fault = write_all(printer->descriptor, text, length);
        printer->written = place;
    }
    return NULL;
}

Printer *printer_start(int descriptor, Error *error) {
    Printer *printer = calloc(1, sizeof *printer);
    Feed *feed = feed_create(BACKLOG_SIZE);
    if (printer != NULL && feed != NULL) {
        printer->descriptor = descriptor;
        printer->feed = feed;
        if (pthread_create(&printer->thread, NULL, print, printer) == 0) {
            return printer;
        }
    }
    feed_destroy(feed);
    free(printer);
    fail(error, "cannot start the thread that prints: close other programs");
    return NULL;
}

void printer_write(Printer *printer, const char *text) {
    feed_append(printer->feed, text, strlen(text));
}

bool printer_is_behind(Printer *printer) {
    return printer->fault == 0 && feed_end(printer->feed) - printer->written > BACKLOG_SIZE / 16;
}

int printer_fault(const Printer *printer) {
    return printer->fault;
}

int printer_stop(Printer *printer) {
    if (printer == NULL) {
        return 0;
    }
    feed_close(printer->feed);
    pthread_join(printer->thread, NULL);
    int fault = printer->fault;
    feed_destroy(printer->feed);
    free(printer);
    return fault;
}
