// The stages by which layout_find works out a table, in their order. Each has a file of its own.
#pragma once

#include "formats/table/layout/layout.h"

typedef struct {
    Dialect delimited; // the best with a delimiter
    size_t digits;     // how many it reads
    bool has_text;     // most of its rows have text before a number, as labels would give
    Dialect labelled;  // the best without
    Forms forms;
    const char *doubt; // the other way to read the delimited one, and what settles it; or NULL
} DialectChoice;

// The choice starts as zeros. `cells` is scratch space, here and below.
void dialect_find(const Head *head, DecimalMark decimal, Cells *cells, DialectChoice *choice);

// For a person: "semicolons, decimal commas".
void dialect_describe(Dialect dialect, size_t column_count, char *text, size_t size);

// Sets the layout's columns, titles and first line. False if there is no block of numbers.
bool block_find(const Head *head, Layout *layout, Cells *cells);

// Gives the columns their titles, and the layout's info any rate that stands among them.
void titles_find(const Head *head, Layout *layout, Cells *cells);

ColumnStatistics column_measure(const double *values, size_t count);

// Gives the layout the header's rate, names and units, and moves its first line past rows that
// are the header's numbers. Fails if the header shows that the file cannot serve.
bool preamble_read(const Head *head, Layout *layout, Cells *cells, Error *error);

// Sets each column's role, and the layout's timing.
void roles_assign(Layout *layout, const FileOptions *options);

// Fails if the columns are a spectrum or a series of readings, and warns where they might be.
bool waveform_check_columns(Layout *layout, const FileOptions *options, Error *error);

// Looks in one line for a sample rate or interval, and for what this program's own files say of
// themselves. The first rate that is found stays.
void header_read_line(const char *line, SourceInfo *info);

// The same for a key that stands above its value.
void header_read_pair(const char *key, size_t key_length, const char *value, size_t value_length,
                      SourceInfo *info);

// What follows the line's key, if that is one of those that spaces divide; else NULL.
const char *header_value_of(const char *line, const char *keys);
