// Reads lines of labelled values, as boards print them: "red=1, ir=2", "R[1] IR[2]", "Signal: 512".
#pragma once

#include "formats/table/text/cells.h"
#include "formats/table/text/lines.h"

enum { MOST_FORMS = 16 };

// The labels of one kind of line.
typedef struct {
    uint64_t hash;
    size_t cell_count;
    size_t first_column; // where its cells go in a row
    size_t first_line;   // in the head
} Form;

// The lines that make up one sample, in their order. Most often there is one.
typedef struct {
    Form items[MOST_FORMS];
    size_t count;
    size_t digits; // how many the head holds in lines of these forms
    size_t column_count, labelled_count;
} Forms;

// A cell for each number, with the words before it as its label.
void labels_split(const char *line, Dialect dialect, Cells *cells);

// Finds the commonest form of line, and those that take turns with it. `cells` is scratch space.
void forms_find(const Head *head, Dialect dialect, Cells *cells, Forms *forms);

// The form that the line has, perhaps with more labelled numbers after it. NULL if none.
const Form *forms_match(const Forms *forms, const Cells *cells);
