// Reads clock times and dates, as loggers and spreadsheets write them.
#pragma once

#include <stdbool.h>

typedef struct {
    double seconds; // since midnight, or since the start for a time such as 1:02.5
    bool has_time, has_hours, has_date;
    int days[2]; // the date, if the day comes before the month and if it comes after
} Stamp;

// Returns where the stamp ends, or NULL if none starts here. `mark` is the table's decimal mark.
const char *stamp_parse(const char *text, char mark, Stamp *stamp);

// Reads seconds such as 65.5, or a stopwatch's 1:05.5. Returns where they end, or NULL.
const char *stamp_parse_elapsed(const char *text, char mark, double *seconds);

// Whether so many seconds from 1970 are a date of this century.
static inline bool is_unix_time(double seconds) {
    return seconds > 1e9 && seconds < 4e9;
}

// Turns a column of stamps into seconds from the first. All zeros is the start.
typedef struct {
    bool has_started;
    Stamp first, last;
    double offset_s;
} StampClock;

double stamp_clock_advance(StampClock *clock, const Stamp *stamp);
