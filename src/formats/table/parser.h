// Turns the bytes of a text table into rows, by its layout.
#pragma once

#include "formats/table/layout/layout.h"

typedef struct {
    const Layout *layout;
    Lines lines;
    Cells cells;
    StampClock clock;
    bool is_plain;        // rows may take the fast way
    size_t lines_skipped; // of those above the first row
    size_t row_count;
    size_t usual_blanks; // before each row of a double-spaced table
    // A sample that takes several lines is gathered here.
    double time;
    float values[SOURCE_MOST_CHANNELS];
    size_t length, forms_gathered;
    const Form *last_form;
    char message[64];
    size_t repeats;
    size_t stray_count, first_stray_line; // lines with numbers that are no rows
} Parser;

// The parser starts as zeros, and is then fed the file from its first byte.
void parser_start(Parser *parser, const Layout *layout);

// Appends a row for each whole line of samples, and a lost row for each damaged one. Takes at most
// LINES_MOST_ADDED bytes; none at all means the end of the input.
bool parser_feed(Parser *parser, const unsigned char *bytes, size_t size, Rows *rows, Error *error);
