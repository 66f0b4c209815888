// Finds how a text table is laid out, from its first lines: its dialect, columns and time.
#pragma once

#include "formats/file.h"
#include "formats/table/counts.h"
#include "formats/table/text/cells.h"

typedef enum { ROLE_IGNORED, ROLE_CHANNEL, ROLE_TIME } ColumnRole;

// What a column's values in the first lines show.
typedef struct {
    double step; // the usual rise from row to row, in the column's own unit; NaN if there is none
    double least, most;
    size_t fall_count; // how often a value is below the one before it
    bool rises;        // but for a restart now and then
    bool advances;     // they may fall often, but never far, as times do that came out of order
    bool is_ramp;      // they rise steadily
    bool is_whole;
    bool counts_rows; // they are whole numbers that rise by one
} ColumnStatistics;

typedef struct {
    ColumnRole role;
    size_t channel; // its number, if that is its role
    Title title;    // in a finished layout, the scale of a time takes it to a row's time
    bool is_dense;  // nearly every row has a value here
    bool has_text;  // it is usual for rows to have text here
    bool is_clock;  // its values are clock times
    double *values; // those of the first lines, only while the layout is being found
    size_t value_count;
    ColumnStatistics seen;
    Counter counter;
} Column;

typedef struct {
    Encoding encoding;
    Dialect dialect;
    Forms forms;       // only without a delimiter
    size_t first_line; // the first with a sample, among those that are not blank
    bool has_titles;
    bool is_log;   // of readings, which a person may have typed
    double factor; // common to all its numbers
    size_t column_count;
    Column columns[TABLE_MOST_COLUMNS];
    // What its lines of samples look like, to tell a damaged one from a message.
    bool alphabet[256];
    size_t line_length;
    char header_words[1024]; // the first of each line above them, to know a header that comes again
    bool came_by_wire;       // a board printed it, so that bytes may be missing
    Timing timing;
    SourceInfo info; // the channels, the format, and the rate if the header states one
    Warnings warnings;
} Layout;

typedef enum { TABLE_OF_SAMPLES, TABLE_OF_READINGS } TablePurpose;

// From the first TABLE_HEAD_BYTES of a file, or all of it. The layout starts as zeros.
bool layout_find(Layout *layout, const unsigned char *bytes, size_t size, bool is_whole,
                 const FileOptions *options, TablePurpose purpose, Error *error);

typedef enum {
    FIT_WHOLE,
    FIT_SHORT,  // the last cells are not there
    FIT_SPOILT, // it has text where a value belongs
    FIT_NO_ROW,
} RowFit;

// How well the cells of a delimited line make a row.
RowFit layout_fit(const Layout *layout, const Cells *cells);

// Whether a line among the samples starts as one of the header did.
bool preamble_has_line_like(const Layout *layout, const char *line);

// Fails if this line, which is no row, shows that the file holds no usable waveform.
bool waveform_check_line(const char *line, bool follows_samples, Error *error);
