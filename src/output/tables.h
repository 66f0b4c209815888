// An analysis as CSV tables.
#pragma once

#include "instrument/analysis.h"

#include <stdio.h>

void tables_write_beats(FILE *stream, const Analysis *analysis);
void tables_write_series(FILE *stream, const Analysis *analysis);

// The pulse wave as it is shown. Fails when memory runs out.
bool tables_write_wave(FILE *stream, const Analysis *analysis, Error *error);

// The variability of each window of this length.
void tables_write_variability(FILE *stream, const Analysis *analysis, double window_s);

// A row for each capture. One that could not be analysed has a path and a failure instead.
void tables_write_summary_header(FILE *stream);
void tables_write_summary_row(FILE *stream, const Analysis *analysis);
void tables_write_failure_row(FILE *stream, const char *path, const Error *failure);
