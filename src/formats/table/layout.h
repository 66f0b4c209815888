// How a text table is laid out, as its first lines show.
#pragma once

#include "formats/file.h"
#include "formats/table/column.h"
#include "formats/table/labels.h"
#include "formats/table/rows.h"

typedef struct {
    Encoding encoding;
    Dialect dialect;
    Forms forms;       // only without a delimiter
    size_t first_line; // the first with a sample, among those that are not blank
    bool has_titles;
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

// From the first TABLE_HEAD_BYTES of a file, or all of it. NULL on failure; else free it.
Layout *layout_find(const unsigned char *bytes, size_t size, bool is_whole,
                    const FileOptions *options, TablePurpose purpose, Error *error);

typedef enum {
    FIT_WHOLE,
    FIT_SHORT,  // the last cells are not there
    FIT_SPOILT, // it has text where a value belongs
    FIT_NO_ROW,
} RowFit;

// How well the cells of a delimited line make a row.
RowFit layout_fit(const Layout *layout, const Cells *cells);
