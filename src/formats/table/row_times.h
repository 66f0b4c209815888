// Keeps every row's time, and measures its steps. While they are even, only their line is kept.
#pragma once

#include "formats/table/disk_buffer.h"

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
    DiskBuffer others;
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

// How the time moves from row to row.
typedef struct {
    double median;     // of the steps forward; 0 if there are none
    double ordinary;   // the longest that is no exception
    double mean;       // of the ordinary ones, repeated times included
    bool is_coarse;    // rows share a time, or come in bursts
    double burst_rows; // how many come between two pauses, where that is many; else 0
    int64_t backward_count;
} Steps;

// `in_seconds`: the unit of the times is known.
Steps steps_survey(Times *times, bool in_seconds);
