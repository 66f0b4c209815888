// The time of every row. While they lie on a straight line, only the line is kept.
#pragma once

#include "formats/table/spill.h"

enum { TIMES_CACHED = 4096 };

// No clock reads more, and sums of squares stay finite below it.
#define TIMES_LARGEST 1e30

// All zeros is empty.
typedef struct {
    int64_t count;
    double first;
    int64_t even_count; // the first so many are first + row * step
    double step, least_step, most_step;
    double scatter; // the furthest of them from that line
    Spill others;
    double cache[TIMES_CACHED];
    int64_t cache_start, cache_end;
    bool has_failed; // reading back did, with `error`
    Error error;
} Times;

// Each is within TIMES_LARGEST of 0.
bool times_append(Times *times, const double *values, size_t count, Error *error);

// Fast for rows near the last one asked for.
double times_at(Times *times, int64_t row);

// The resolution to which the times were rounded, as far as it shows.
double times_resolution(Times *times);

void times_free(Times *times);
