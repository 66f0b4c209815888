// A serial port through termios, or standard input in its place.
#pragma once

#include "source/source.h"

#include <limits.h>
#include <termios.h>

typedef struct {
    char name[PATH_MAX]; // for messages
    int descriptor;
    bool is_device; // a real port, not standard input
    unsigned baud;  // 0 for standard input
    bool is_baud_named;
    struct termios settings_found;
} Port;

// `spec` is "PATH[:BAUD]", or "-". The port is raw, 8N1, with no flow control.
bool port_open(Port *port, const char *spec, unsigned usual_baud, Error *error);

// Also discards what has been received.
bool port_set_baud(Port *port, unsigned baud, Error *error);

// Drops what has been received and not yet read.
void port_discard_input(Port *port);

// Waits a tenth of a second at the most. Only standard input ends; a port that is gone fails.
ReadStatus port_read(Port *port, unsigned char *bytes, size_t most, size_t *size, Error *error);

// Leaves the port's settings as they were found.
void port_close(Port *port);
