// Where each part of a figure goes, in points from the page's top left corner. With every place
// fixed here, the SVG and the gnuplot script look alike, panels line up, and the legend lies
// outside the data.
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

// The dashed line of a mark in one frame, or a piece of it: it stops short of each label.
typedef struct {
    size_t frame;
    double time_s, top, bottom;
} Rule;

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
    struct {
        Rule *items;
        size_t count, capacity;
    } rules;
    bool is_out_of_memory;
} Layout;

// The size of legends and callouts, and of the footnote, as shares of the type's.
#define SMALL_TYPE 0.9
#define FOOTNOTE_TYPE 0.8

static inline double type_share(TypeStyle style) {
    return style == TYPE_SMALL ? SMALL_TYPE : style == TYPE_FOOTNOTE ? FOOTNOTE_TYPE : 1;
}

// Where a point of the data lies on the page.
static inline Point frame_place(const Frame *frame, Point point) {
    Box box = frame->box;
    return (Point){box.left + scale_share(&frame->x, point.x) * (box.right - box.left),
                   box.bottom - scale_share(&frame->y, point.y) * (box.bottom - box.top)};
}

// Fails if the panels do not fit the size. The layout refers to the figure; free it either way.
bool layout_figure(const Figure *figure, PageSize size, Layout *layout, Error *error);

void layout_free(Layout *layout);
