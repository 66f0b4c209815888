// How much room text takes, in units of the type's size (em).
#pragma once

#include <stddef.h>

// From one line to the next.
#define LINE_EM 1.3

// In DejaVu Sans, the widest of the usual sans-serif faces, so that any of them fits.
double lettering_width_em(const char *text);

// Copies one line of printable text no wider than this, ending at a newline or else between words.
// Returns the rest of the text.
const char *lettering_take_line(const char *text, double width_em, char *line, size_t size);

// Copies the text as one printable line, which ends in an ellipsis if it had to be cut.
void lettering_shorten(const char *text, double width_em, char *line, size_t size);
