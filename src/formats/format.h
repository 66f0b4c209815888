// What each format of capture offers to file_open, which tries them in the order of its list.
#pragma once

#include "formats/file.h"

// The descriptor can be read in any order, and stays the caller's. `path` is for messages.
typedef struct {
    const char *id;
    // Whether the first bytes allow this format. NULL if any do.
    bool (*match)(int descriptor, const char *path);
    // NULL on failure. It clears *is_match if the file turns out to have another format.
    Source *(*open)(int descriptor, const char *path, const FileOptions *options, bool *is_match,
                    Error *error);
} Format;

extern const Format MATLAB_FORMAT, AUDIO_FORMAT, TABLE_FORMAT;
