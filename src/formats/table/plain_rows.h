// Reads lines that hold nothing but bare numbers in place, which is several times as fast.
#pragma once

#include "formats/table/layout/layout.h"

#include <math.h>

// Some scopes write 9.9e37 for a value over range; nothing real comes near it.
static const double OVER_RANGE = 9e37;

static inline float sample_from(double value) {
    return fabs(value) >= OVER_RANGE ? INFINITY : (float)value;
}

// Appends rows until a line is not plain or not whole, or there is no room. Returns how many.
size_t plain_rows_read(Lines *lines, const Layout *layout, Rows *rows);
