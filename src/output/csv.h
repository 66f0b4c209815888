// Writes CSV rows quickly. Write errors stay on the stream, for safe_file_commit to report.
#pragma once

#include <stdbool.h>
#include <stdio.h>

// Start with (Csv){.stream = stream}, and end with csv_flush.
typedef struct {
    FILE *stream;
    bool is_in_row;
    size_t used;
    char buffer[16384];
} Csv;

// A whole line as it is, such as "time_s,red,ir".
void csv_header(Csv *csv, const char *titles);

// A value that is not finite is an empty cell. At most 9 decimals or 9 digits.
void csv_fixed(Csv *csv, double value, int decimals);
void csv_significant(Csv *csv, double value, int digits);

// Quoted where needed, and never a formula to a spreadsheet.
void csv_text(Csv *csv, const char *text);

void csv_end_row(Csv *csv);

// Hands what is buffered to the stream.
void csv_flush(Csv *csv);
