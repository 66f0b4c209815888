// Keeps a table's samples and times, so that frames can be read in any order.
#pragma once

#include "base/span.h"
#include "formats/table/time_axis.h"

// Starts with the first three set, NaN for the empty times, and zeros.
typedef struct {
    size_t width;
    bool is_timed;
    bool as_written; // keep the values only of rows that were really there
    DiskBuffer values;
    Times times;         // of each row, where the table is timed
    int64_t row_count;   // up to the last that holds a sample
    int64_t empty_count; // since that last one
    int64_t empty_total; // before it
    SpanList empty_runs; // in rows, where the table is not timed
    // A timed table's empty rows show as steps in time, except before and after all the others.
    double empty_since, empty_until; // NaN where there are none
    int64_t untimed_count;           // rows with a sample but no time, which are left out
    int64_t over_range_count;
    int64_t late_count; // packets that were put back in order
    bool has_values[SOURCE_MOST_CHANNELS];
} SampleStore;

// A RowTaker. A value over range becomes NaN.
bool store_take(void *context, const Rows *rows, Error *error);

// Sorts the rows by time, where those that came late fill the holes among the others.
bool store_put_in_order(SampleStore *store, Error *error);
