// From bytes in any encoding, with any line ending, to clean lines of UTF-8.
#pragma once

#include "base/error.h"
#include "base/number.h"
#include "formats/table/bounds.h"

#include <stddef.h>

enum {
    LINES_MOST_ADDED = 65536,
    // Two bytes of UTF-16 may become three of UTF-8.
    LINES_BUFFER_BYTES = TABLE_MOST_LINE_BYTES + 2 * LINES_MOST_ADDED + NUMBER_PADDING,
};

typedef struct {
    size_t unit_bytes; // 1 for UTF-8 and Latin-1, 2 for UTF-16, 4 for UTF-32
    bool is_big_endian;
} Encoding;

typedef struct {
    const char *text; // never empty; ends with a zero
    size_t length;
    size_t blanks_before;
} Line;

// Starts as zeros, but for the encoding. Too large for the stack.
typedef struct {
    Encoding encoding;
    unsigned char unit[4]; // a character that is not yet whole
    size_t unit_filled;
    // What is not yet read lies from start to end, and NUMBER_PADDING zeros follow it. After a
    // line, start is at that line's ending.
    char buffer[LINES_BUFFER_BYTES];
    size_t start, end;
    char clean[2 * LINES_BUFFER_BYTES]; // Latin-1 doubles in length
    size_t feeds, returns;              // since the last line
    bool has_stray_bytes;               // some were no UTF-8, and were taken as Latin-1
    size_t number;                      // of the last line, from 1
} Lines;

// The first lines of a table, from which its layout is found. They are clean, and none is blank.
typedef struct {
    char **items;
    size_t count, capacity;
    size_t byte_counts[256]; // how often each occurs
} Head;

// By a byte-order mark, or by where the zeros lie.
Encoding encoding_detect(const unsigned char *bytes, size_t size);

// Takes at most LINES_MOST_ADDED bytes, once every whole line before them has been read.
bool lines_add(Lines *lines, const unsigned char *bytes, size_t size, Error *error);

// The next line that is not blank, valid until the next call. False if no whole one is left; at
// the end of the input, a line needs no ending.
bool lines_next(Lines *lines, bool is_at_end, Line *line);
