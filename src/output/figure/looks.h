// The colours and sizes that a figure's SVG and its gnuplot script share. Nothing is told by hue
// alone, so that a figure reads in grey print and with any kind of colour blindness.
#pragma once

#include "output/figure/figure.h"

// Widths and radii are in points at this size of type, and follow it.
#define STROKE_TYPE_PT 9.0

#define FOOTNOTE_COLOUR "#505050"

typedef struct {
    double width_pt, radius_pt;
} StrokeSize;

// A shade is translucent. A bad stretch lies in front of its data, fades it, and is hatched.
typedef struct {
    const char *colour;
    double opacity;
    bool is_hatched;
} ShadeLook;

// As "#RRGGBB".
extern const char *const INK_COLOURS[INK_COUNT];

extern const ShadeLook SHADE_LOOKS[SHADE_COUNT];

StrokeSize trace_stroke_size(const Trace *trace);

static inline bool shade_is_in_front(ShadeKind kind, const Panel *panel) {
    return panel->is_filled || kind == SHADE_BAD;
}

// Of a mark's line, which a filled panel would hide if it were grey.
static inline Ink rule_ink(const Panel *panel) {
    return panel->is_filled ? INK_BLACK : INK_GREY;
}
