// Text, large digits and charts on the ncurses screen, in Unicode or in plain ASCII.
// Nothing is ever drawn outside the box that it is given.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    bool has_unicode, has_colour;
} Pen;

typedef enum {
    INK_PLAIN,
    INK_FAINT,
    INK_STRONG,
    INK_BAR, // the title bar and the keys
    INK_GOOD,
    INK_TREND,
    INK_IR,
    INK_WARNING,
    INK_BAD,
    INK_ALARM,
    INK_COUNT
} Ink;

typedef struct {
    int row, column, height, width;
} Box;

// The part of a box that lies below a row and to the right of a column of its own.
static inline Box box_within(Box box, int row, int column) {
    return (Box){box.row + row, box.column + column, box.height - row, box.width - column};
}

// Cuts up to this many rows off the top of a box, and returns them.
Box box_take_rows(Box *box, int rows);

enum { PEN_DIGIT_HEIGHT = 5, PEN_DIGIT_WIDTH = 8 };

// After ncurses has started.
Pen pen_create(bool wants_colour);

// One line of UTF-8 text. Returns what is left of the box's first row.
Box pen_text(Pen pen, Box box, Ink ink, const char *text);

// The columns that a text takes.
int pen_width(Pen pen, const char *text);

// As many as fit whole of the parts that two spaces set apart in a text.
Box pen_parts(Pen pen, Box box, Ink ink, const char *text);

// Text broken between words. Returns the rows that it needs; a box of no height only counts them.
int pen_paragraph(Pen pen, Box box, Ink ink, const char *text);

// Fills the first row with the one symbol or the other.
void pen_fill(Pen pen, Box box, Ink ink, const char *unicode, const char *ascii);

// Digits and dashes.
void pen_large(Pen pen, Box box, Ink ink, const char *digits);

// A line where the two lists agree. NaN breaks it.
typedef struct {
    const float *lowest, *highest;
    size_t count;
} Band;

// Across the box, from `low` at the bottom to `high` at the top.
void pen_band(Pen pen, Box box, Ink ink, Band band, double low, double high);

// Gives another ink to what is drawn in the box's first column.
void pen_tint(Pen pen, Box box, Ink ink);
