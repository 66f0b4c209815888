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
    INK_WARNING,
    INK_BAD,
    INK_ALARM,
    INK_COUNT
} Ink;

typedef struct {
    int row, column, height, width;
} Box;

enum { PEN_DIGIT_HEIGHT = 5, PEN_DIGIT_WIDTH = 8 };

// After ncurses has started.
Pen pen_create(bool wants_colour);

// One line of UTF-8 text. Returns what is left of the box's first row.
Box pen_text(Pen pen, Box box, Ink ink, const char *text);

// Text broken between words. Returns the rows that it needs; a box of no height only counts them.
int pen_paragraph(Pen pen, Box box, Ink ink, const char *text);

// Fills the first row with the one symbol or the other.
void pen_fill(Pen pen, Box box, Ink ink, const char *unicode, const char *ascii);

// Digits and dashes.
void pen_large(Pen pen, Box box, Ink ink, const char *digits);

// A line through the values, from `low` at the bottom to `high` at the top. NaN breaks it.
void pen_chart(Pen pen, Box box, Ink ink, const float *values, size_t count, double low,
               double high);
