// A whole file as file_open delivers it, and text to make such files from.
#pragma once

#include "base/array.h"
#include "formats/file.h"

typedef struct {
    char *items; // ends with a zero, which is not counted
    size_t count, capacity;
} Text;

void text_add_bytes(Text *text, const void *bytes, size_t size);

PRINTF_LIKE(2) void text_add(Text *text, const char *format, ...);

typedef struct {
    bool is_open;
    Error error;
    SourceInfo info;
    Warnings warnings;
    FloatArray frames;
} Reading;

// Valid until the next call.
const Reading *read_bytes(const void *bytes, size_t size, FileOptions options);

// Asserts that it opens, and empties the text.
const Reading *read_text(Text *text, FileOptions options);

// The codes of the warnings, with a space after each.
const char *reading_codes(const Reading *reading);
