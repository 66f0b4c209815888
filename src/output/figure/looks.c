#include "output/figure/looks.h"

// In grey, red is a middle tone and IR nearly black.
const char *const INK_COLOURS[INK_COUNT] = {
    [INK_BLACK] = "#000000", [INK_RED] = "#EC6E14",      [INK_IR] = "#08336B",
    [INK_GREY] = "#707070",  [INK_PALE_RED] = "#F0B083", [INK_PALE_IR] = "#97B1D3",
};

const ShadeLook SHADE_LOOKS[SHADE_COUNT] = {
    [SHADE_EVENT] = {"#FFDE73", 0.5, false},
    [SHADE_BAD] = {"#D0D0D0", 0.5, true},
};

// The tone of a thin line is hard to judge, so IR's is wider than red's as well as darker.
static const double THIN_IR_WIDENING = 1.5;

StrokeSize trace_stroke_size(const Trace *trace) {
    static const StrokeSize SIZES[STROKE_COUNT] = {
        [STROKE_THIN] = {0.7, 0},      [STROKE_THICK] = {1.4, 0},   [STROKE_DASHED] = {0.8, 0},
        [STROKE_SPECKS] = {0.2, 1},    [STROKE_DOTS] = {0.2, 1.7},  [STROKE_TRIANGLES] = {0.2, 2.1},
        [STROKE_SQUARES] = {0.2, 1.6}, [STROKE_CROSSES] = {0.9, 2},
    };
    StrokeSize size = SIZES[trace->stroke];
    size.width_pt *= trace->stroke == STROKE_THIN && trace->ink == INK_IR ? THIN_IR_WIDENING : 1;
    return size;
}
