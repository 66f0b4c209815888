// Listens to a port until its protocol, its channels and its rate are known.
#pragma once

#include "devices/serial/port.h"
#include "formats/decoder.h"

typedef struct {
    unsigned char *bytes; // all that was heard, to be decoded like the rest; free it
    size_t size;
    bool has_ended;
    SourceInfo info;
    bool is_measured; // the rate comes from this computer's clock
    // In the unit of the rows' times: the usual step, and one beyond which rows are missing.
    double step, jump;
    Warnings warnings;
} Hearing;

bool listen_to(Port *port, const FileOptions *options, Hearing *hearing, Error *error);
