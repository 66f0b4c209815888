// Cuts a delimited line into cells, and reads each as a number, a time or text.
#pragma once

#include "formats/table/text/lines.h"
#include "formats/table/text/timestamp.h"
#include "formats/table/text/units.h"

typedef struct {
    char delimiter; // ' ' for any run of spaces and tabs; 0 for lines such as "red=1, ir=2"
    char mark;      // the decimal mark
    bool is_glued;  // labels touch their numbers, as in "S512"
    bool is_paired; // commas are marks and delimiters in turn, as in "0,01,1,50"
} Dialect;

typedef enum {
    CELL_EMPTY,
    CELL_TEXT,
    CELL_MISSING, // "nan", "#N/A" and the like
    CELL_NUMBER,  // infinite where the instrument was over its range
    CELL_CLOCK,
    CELL_DATE,
} CellKind;

typedef struct {
    const char *text; // without quotes and spaces; not ended by a zero
    size_t length;
    const char *label; // only without a delimiter
    size_t label_length;
    double value; // in the base unit, if the cell names a unit
    const char *unit;
    CellKind kind;
    bool is_grouped;     // written with thousands separators
    bool has_other_mark; // written with the decimal mark that the dialect does not have
    Stamp stamp;
} Cell;

typedef struct {
    Cell items[TABLE_MOST_COLUMNS + 1]; // the spare one shows that a line is past the limit
    size_t count;
    bool reads_stopwatch; // set by the caller, to have 1:05 split off as the number 65 s
} Cells;

// The dialect must have a delimiter. The cells point into the line.
void cells_split(const char *line, Dialect dialect, Cells *cells);

// What follows a terminal's stamp at the start of a line; the whole line if it has none.
const char *text_after_stamp(const char *line);

size_t count_digits(const char *text, size_t length);

// The length of the word for a missing or over-range value that starts here, or 0. Fills in
// the cell's kind and value.
size_t cell_take_word(const char *text, Cell *cell);

// The digits of a line's values, by which one way of splitting it is weighed against another.
size_t cells_count_digits(const Cells *cells);

// The factor on a line such as "1.0e+03 *", which MATLAB prints above a matrix; else 0.
double common_factor(const char *line);

// The text after a mark of comment, or NULL if the line is none. A common factor is an empty one.
const char *comment_text(const char *line, char delimiter);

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
