// Restores whole numbers that a program has stored wrongly: wrapped at 16 bits, or without their
// trailing zeros.
#pragma once

#include "formats/table/rows.h"

// Follows one column. All zeros leaves the column as it is.
typedef struct {
    double scale; // a row holds the count times this
    bool may_wrap, may_lack_zeros;
    bool wraps;
    double last;  // as it was written, but with its zeros; NaN before the first
    double shift; // what the wraps so far add
    double least; // with the shift
    size_t zeros_restored;
} Counter;

// Judges a column by its first values, and restores those in place. The scale is 1.
Counter counter_start(double *values, size_t count);

// Restores a column of the rows from `first` on. Column `width` is the time.
void counter_restore(Counter *counter, Rows *rows, size_t first, size_t column);

// The whole turns to add to a column that has wrapped, so that no count is negative.
double counter_lift(const Counter *counter);
