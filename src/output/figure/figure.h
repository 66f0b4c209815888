// What a figure shows, in the units of its data. Where things go on the page is left to layout.h.
#pragma once

#include "base/error.h"
#include "base/span.h"
#include "dsp/envelope.h"
#include "formats/markers.h"

enum {
    FIGURE_TEXT_SIZE = 256,
    FIGURE_LONG_TEXT_SIZE = 1024,
    MOST_PANELS = 8,
    MOST_TRACES = 8,
    MOST_REMARKS = 8,
    MOST_CALLOUTS = 40,
};

typedef enum { INK_BLACK, INK_RED, INK_IR, INK_GREY, INK_PALE_RED, INK_PALE_IR, INK_COUNT } Ink;

// The lines come first.
typedef enum {
    STROKE_THIN,
    STROKE_THICK,
    STROKE_DASHED,
    STROKE_SPECKS,
    STROKE_DOTS,
    STROKE_TRIANGLES,
    STROKE_SQUARES,
    STROKE_CROSSES,
    STROKE_COUNT
} Stroke;

static inline bool stroke_is_line(Stroke stroke) {
    return stroke < STROKE_SPECKS;
}

typedef struct {
    char name[FIGURE_TEXT_SIZE]; // in the legend, unless empty
    Stroke stroke;
    Ink ink;
    PointList points;
} Trace;

typedef struct {
    char name[FIGURE_TEXT_SIZE];
    char unit[32];
    double low, high;  // NaN to fit the data
    double least_span; // so that a steady value does not have its noise fill the panel
    double room_below_lines, room_above_lines; // kept free for callouts, in lines of text
} Axis;

// A label at a point of the data. Earlier ones get their place first; one with none is left out.
typedef struct {
    Point at;
    bool is_below;
    char text[64];
} Callout;

typedef enum {
    PANEL_TIME,   // shares its time axis, shading and marks with the others of its shape
    PANEL_WIDE,   // shares another x axis likewise
    PANEL_SQUARE, // stands beside the panel before it where there is room
} PanelShape;

typedef struct {
    PanelShape shape;
    double height_lines; // unless the page's height is given; then in proportion
    bool is_filled;      // its data would hide shading that lay behind it
    Axis x, y;
    Trace traces[MOST_TRACES];
    char remarks[MOST_REMARKS][FIGURE_TEXT_SIZE]; // follow the legend
    Callout callouts[MOST_CALLOUTS];
    size_t trace_count, remark_count, callout_count;
} Panel;

typedef enum { SHADE_EVENT, SHADE_BAD, SHADE_COUNT } ShadeKind;

typedef struct {
    char name[FIGURE_TEXT_SIZE];
    SpanList spans;
} Shade;

typedef struct {
    char title[FIGURE_LONG_TEXT_SIZE]; // newlines break it
    char footnote[FIGURE_LONG_TEXT_SIZE];
    Span time;
    Shade shades[SHADE_COUNT];
    MarkerList marks;
    Panel panels[MOST_PANELS];
    size_t panel_count;
    bool is_out_of_memory; // set by the calls below, so that it is checked once at the end
} Figure;

// Within the limits above, which are the caller's to keep.
Panel *figure_add_panel(Figure *figure, PanelShape shape, double height_lines);
Trace *panel_add_trace(Panel *panel, Stroke stroke, Ink ink, const char *name);
PRINTF_LIKE(2) void panel_remark(Panel *panel, const char *format, ...);

// Callouts beyond MOST_CALLOUTS are dropped.
PRINTF_LIKE(4) void panel_call_out(Panel *panel, Point at, bool is_below, const char *format, ...);

void axis_name(Axis *axis, const char *name, const char *unit);

// A y of NaN breaks a line.
void figure_add_point(Figure *figure, Trace *trace, double x, double y);

// Evenly spaced values, reduced to their envelope if they are more than a figure can show.
void figure_add_samples(Figure *figure, Trace *trace, const float *values, size_t count,
                        double first_x, double step_x);

// Drops marks that others would hide, until few enough are left for a small file. Outliers stay.
void figure_thin_marks(Figure *figure, Trace *trace);

// Shades the part of a stretch that lies in the figure's time. Stretches may come in any order.
// Returns whether any of it does.
bool figure_shade(Figure *figure, ShadeKind kind, Span span);

// Adds a sentence to the footnote.
PRINTF_LIKE(2) void figure_footnote(Figure *figure, const char *format, ...);

// Accepts NULL.
void figure_destroy(Figure *figure);
