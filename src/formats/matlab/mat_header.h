// Recognises a MATLAB file by its first bytes, without the library that reads it.
#pragma once

#include <stdbool.h>

enum { MAT_HEADER_SIZE = 128, MAT_TEXT_SIZE = 116, MAT_TAG_SIZE = 8 };

// How the files that this program writes begin.
#define MAT_OWN_TEXT "MATLAB 5.0 MAT-file, written by pulselock"

typedef struct {
    const char *version; // "4", "5 to 7" or "7.3"; NULL for any other kind of file
    bool is_cut;         // its last variable is not all there
    bool is_own;         // this program wrote it
} MatHeader;

MatHeader mat_header_read(int descriptor);
