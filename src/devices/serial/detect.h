// Detects a serial stream's baud rate, protocol, channels and sample rate from its first seconds.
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
    int64_t stale_rows; // so many rows at the start are old; of timed rows, if there are times
    Warnings warnings;
} Hearing;

bool detect_stream(Port *port, const FileOptions *options, Hearing *hearing, Error *error);
