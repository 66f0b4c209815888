// The fast way through a table: lines that hold nothing but bare numbers, read where they lie.
#pragma once

#include "formats/table/layout.h"

enum { SLOT_IGNORED = -1, SLOT_TIME = -2 };

// Where a column's values go.
typedef struct {
    int slot; // a channel's number, or one of the above
    double scale;
} Target;

// Some scopes write 9.9e37 for a value over range; nothing real comes near it.
static const double OVER_RANGE = 9e37;

static inline float sample_from(double value) {
    return __builtin_fabs(value) >= OVER_RANGE ? __builtin_inff() : (float)value;
}

// Appends rows until a line is not plain or not whole, or there is no room. Returns how many.
size_t plain_rows_read(Lines *lines, const Layout *layout, const Target *targets, Rows *rows);
