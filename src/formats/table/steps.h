// How a table's time moves from row to row.
#pragma once

#include "formats/table/times.h"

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
