// Finds the delimiter and the decimal mark: those under which most digits are part of a value.
#pragma once

#include "formats/file.h"
#include "formats/table/labels.h"

typedef struct {
    Dialect delimited; // the best with a delimiter
    size_t digits;     // how many it reads
    bool has_text;     // most of its rows have text before a number, as labels would give
    Dialect labelled;  // the best without
    Forms forms;
    const char *doubt; // the other way to read the delimited one, and what settles it; or NULL
} DialectChoice;

// `cells` is scratch space.
void dialect_find(const Head *head, DecimalMark decimal, Cells *cells, DialectChoice *choice);

// For a person: "semicolons, decimal commas".
void dialect_describe(Dialect dialect, size_t column_count, char *text, size_t size);
