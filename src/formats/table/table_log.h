// A small table read whole, with each row's time as written: a reference oximeter's log.
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char name[64];  // the title, without a unit in brackets
    double *values; // one for each row; NaN for an empty cell
} TableLogColumn;

typedef struct {
    size_t row_count, column_count;
    // A column of numbers keeps its own zero; clock times and dates count from the first row.
    // NULL if the table has no time.
    double *times_s;
    TableLogColumn *columns; // the time is not among them
} TableLog;

// Takes any dialect that a capture may have. "-" is standard input.
bool table_log_read(const char *path, TableLog *log, Error *error);

// The values under this title, in any letter case. NULL if there is none.
const double *table_log_column(const TableLog *log, const char *name);

// Harmless on an all-zero TableLog.
void table_log_free(TableLog *log);
