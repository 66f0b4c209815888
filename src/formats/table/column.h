// A table's column, and what its first values show of it.
#pragma once

#include "formats/table/units.h"

typedef enum { ROLE_IGNORED, ROLE_CHANNEL, ROLE_TIME } ColumnRole;

typedef struct {
    Title title;
    ColumnRole role;
    bool is_dense;  // nearly every row has a value here
    bool has_text;  // it is usual for rows to have text here
    bool is_clock;  // its values are clock times
    double *values; // those of the head, only while the layout is being found
    size_t value_count;
} Column;

// The usual rise from one row to the next, in the column's own unit. NaN if there is none.
double column_step(const Column *column);

// How often a value is below the one before it.
size_t column_count_falls(const Column *column);

// Whether the values rise, but for a restart now and then.
bool column_rises(const Column *column);

// Whether they do so steadily.
bool column_is_ramp(const Column *column);

// Whether they are whole numbers that rise by one.
bool column_counts_rows(const Column *column);

bool column_is_whole(const Column *column);
