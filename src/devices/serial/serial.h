// A live source from a board that prints its samples, on a serial port or on standard input.
#pragma once

#include "formats/file.h"

// `port` is "PATH[:BAUD]", or "-". Listens until it knows the protocol, the channels and the rate
// (from the options, else from a time column, else measured against the clock); the samples heard
// meanwhile are kept. NULL on failure.
Source *serial_open(const char *port, const FileOptions *options, Error *error);

// Calls `visit` for each serial port of this machine.
void serial_list(void (*visit)(void *context, const char *path, const char *description),
                 void *context);
