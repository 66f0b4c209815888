// The times of a table's rows, and the even axis that fits them: its step, gaps and resampling.
#pragma once

#include "formats/table/disk_buffer.h"
#include "formats/table/rows.h"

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
    int64_t others_start; // the row of the first of them
} Times;

// Each is within TIMES_LARGEST of 0.
bool times_append(Times *times, const double *values, size_t count, Error *error);

// Fast for rows near the last one asked for. A failure to read shows in `others`.
double times_at(Times *times, int64_t row);

// The resolution to which the times were rounded, as far as it shows.
double times_resolution(Times *times);

// Leaves out the first rows, up to one that is not on the line of the even ones.
void times_drop_start(Times *times, int64_t count);

// Puts rows that are `step` apart in place of those that were left out.
void times_extend_start(Times *times, int64_t count, double step);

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

// Rows with no gap between them.
typedef struct {
    int64_t first_row, row_count;
    int64_t first_frame, frame_count;
    double start;  // the time of its first frame
    bool restarts; // the time went back before it
} Segment;

typedef struct {
    Segment *items;
    size_t count, capacity;
    double step;        // from frame to frame, in the times' unit; NaN if they give none
    double uncertainty; // of the step, as a share of it
    double jump;        // a longer step from row to row is a gap
    bool is_resampled;
    double wander;  // how far rows lie from an even grid, at the most
    int64_t stride; // in resampling, only every so many rows' times are believed
    double burst_rows;
    int64_t backlog_rows; // so many at the start came at once, and were given new times
} Axis;

// With `takes_rows_as_even` nothing is resampled. The frames are counted as doubles would allow:
// the caller checks the length of the gaps. Free `items` afterwards, also on failure.
bool axis_settle(Axis *axis, Times *times, TimeKind kind, bool takes_rows_as_even, Error *error);

// One segment, a frame for each row, and no step. False when memory runs out.
bool axis_take_rows(Axis *axis, int64_t row_count);
