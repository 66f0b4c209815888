// Opens a saved capture of any kind, told by its content and not by its name.
#pragma once

#include "source/source.h"

typedef enum { PROTOCOL_AUTO, PROTOCOL_TEXT, PROTOCOL_FRAMES, PROTOCOL_PROTOCENTRAL } Protocol;

typedef enum { DECIMAL_AUTO, DECIMAL_POINT, DECIMAL_COMMA } DecimalMark;

// Called now and then during long work, with the share that is done.
typedef struct {
    void (*report)(void *context, double fraction); // may be NULL
    void *context;
} Progress;

// All zeros is the default.
typedef struct {
    double rate_hz; // overrides the file's; 0 for none
    Protocol protocol;
    DecimalMark decimal;    // of a text table
    bool rows_as_written;   // deliver each row that holds a sample once: no gaps, no resampling
    const char *variables;  // of a MATLAB file, between commas
    const char *columns[3]; // what --red, --ir and --ppg name, which may be variables too
    Progress progress;
} FileOptions;

// "-" is standard input. A file with no rate opens, with a rate of NaN. NULL on failure.
Source *file_open(const char *path, const FileOptions *options, Error *error);

// Writes the `frame_count` frames that a source has next as a file, which is whole or absent.
typedef bool CaptureWriter(Source *source, const char *path, Progress progress, Error *error);

// `first` counts the frames that came before these.
typedef bool FrameTaker(void *context, int64_t first, const float *frames, size_t count,
                        Error *error);

// Hands those frames to `take`, a block at a time.
bool file_pour(Source *source, FrameTaker *take, void *context, Progress progress, Error *error);
