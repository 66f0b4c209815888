// Writes a WAV file whose header is true after every write, and that turns into RF64 at 4 GiB.
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef enum {
    WAV_NEW,     // written in place; an existing file is refused
    WAV_REPLACE, // written in place
    WAV_WHOLE,   // appears only when it is published or closed; may be "-" or a pipe
} WavPlacement;

typedef struct {
    int rate_hz;
    size_t channel_count;
    bool is_16_bit;      // the plain kind that anything plays, up to 4 GiB; else 32-bit float
    const char *comment; // or NULL
} WavLayout;

typedef struct WavWriter WavWriter;

WavWriter *wav_writer_create(const char *path, WavPlacement placement, WavLayout layout,
                             Error *error);

bool wav_writer_write(WavWriter *writer, const float *frames, size_t count, Error *error);

// Puts a WAV_WHOLE file in its place now. Writing goes on there.
bool wav_writer_publish(WavWriter *writer, Error *error);

// For reading back what has been written; -1 if it went to a device that keeps nothing.
int wav_writer_descriptor(const WavWriter *writer);

// Completes the file and frees the writer, also after a failure.
bool wav_writer_close(WavWriter *writer, Error *error);

// Frees the writer; a file that is not yet in its place vanishes. Accepts NULL.
void wav_writer_abandon(WavWriter *writer);
