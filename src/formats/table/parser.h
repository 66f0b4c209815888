// Turns the bytes of a text table into rows, by its layout.
#pragma once

#include "formats/table/layout.h"

typedef struct Parser Parser;

// The layout must outlive it. It is to be given the file from its first byte. NULL without memory.
Parser *parser_create(const Layout *layout);

// Appends a row for each whole line of samples, and a lost row for each damaged one. Takes at most
// LINES_MOST_ADDED bytes; none at all means the end of the input.
bool parser_feed(Parser *parser, const unsigned char *bytes, size_t size, Rows *rows, Error *error);

// Whether the last line had no ending.
bool parser_ends_cut(const Parser *parser);

// Adds a warning if many lines with numbers fitted nowhere.
void parser_warn(const Parser *parser, Warnings *warnings);

void parser_destroy(Parser *parser);
