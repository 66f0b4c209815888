// Results for a person: a title, and rows of a label with text that wraps beside it.
#pragma once

#include "base/warning.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    bool has_colour;
} Sheet;

typedef enum { STYLE_PLAIN, STYLE_STRONG, STYLE_CAUTION } Style;

void sheet_title(const Sheet *sheet, const char *name, double duration_s, bool is_simulated);

PRINTF_LIKE(4)
void sheet_row(const Sheet *sheet, const char *label, Style style, const char *format, ...);

void sheet_warnings(const Sheet *sheet, const char *label, const Warnings *warnings);
