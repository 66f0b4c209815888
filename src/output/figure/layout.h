// Where each part of a figure goes, in points from the page's top left corner. gnuplot would
// guess at the width of text differently for each format; with every place fixed here, the formats
// look alike, panels line up, and the legend lies outside the data.
#pragma once

#include "output/figure/figure.h"
#include "output/figure/page.h"
#include "output/figure/scale.h"

typedef struct {
    double left, top, right, bottom;
} Box;

typedef enum { TYPE_PLAIN, TYPE_SMALL, TYPE_BOLD, TYPE_TURNED, TYPE_FOOTNOTE } TypeStyle;

typedef struct {
    Point at; // halfway up the line
    bool is_centred;
    TypeStyle style;
    char text[FIGURE_TEXT_SIZE];
} Label;

// A sample in the legend: of a trace, or else of a shade.
typedef struct {
    Box box;
    const Trace *trace;
    ShadeKind shade;
} Swatch;

// A hairline from a label to what it names.
typedef struct {
    Point from, to;
} Leader;

typedef struct {
    Box box;
    Scale x, y;
    bool has_x_numbers;
} Frame;

typedef struct {
    double width_pt, height_pt, type_pt;
    Frame frames[MOST_PANELS];
    struct {
        Label *items;
        size_t count, capacity;
    } labels;
    struct {
        Swatch *items;
        size_t count, capacity;
    } swatches;
    struct {
        Leader *items;
        size_t count, capacity;
    } leaders;
    bool is_out_of_memory;
} Layout;

// The size of legends and callouts, and of the footnote, as shares of the type's.
#define SMALL_TYPE 0.9
#define FOOTNOTE_TYPE 0.8

// Fails if the panels do not fit the size. The layout refers to the figure; free it either way.
bool layout_figure(const Figure *figure, PageSize size, Layout *layout, Error *error);

void layout_free(Layout *layout);
