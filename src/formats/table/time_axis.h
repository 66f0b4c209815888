// Fits an even time axis to a table's rows: its step, its gaps, and whether to resample.
#pragma once

#include "formats/table/row_times.h"
#include "formats/table/rows.h"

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
} Axis;

// With `takes_rows_as_even` nothing is resampled. The frames are counted as doubles would allow:
// the caller checks the length of the gaps. Free `items` afterwards, also on failure.
bool axis_settle(Axis *axis, Times *times, TimeKind kind, bool takes_rows_as_even, Error *error);

// One segment, a frame for each row, and no step. False when memory runs out.
bool axis_take_rows(Axis *axis, int64_t row_count);

// The time of a segment's row, counted from its first, as resampling takes it.
double axis_row_time(const Axis *axis, const Segment *segment, Times *times, int64_t row);
