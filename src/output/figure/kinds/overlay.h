// The trends or heart rates of several captures, laid over each other.
#pragma once

#include "output/figure/kinds.h"

// All that is kept of a capture, so that a whole class fits in memory.
typedef struct {
    char name[FIGURE_TEXT_SIZE];
    Series series;
    Span hold; // NaN if none is marked
    bool is_simulated;
} Layer;

// All zeros is empty.
typedef struct {
    Layer *items;
    size_t count, capacity;
} Overlay;

// For FIGURE_TREND or FIGURE_RATE. False, with the reason, if the capture has nothing to add.
bool overlay_applies(FigureKind kind, const Analysis *analysis, Error *reason);

bool overlay_add(Overlay *overlay, const Analysis *analysis, const FigureOptions *options,
                 Error *error);

// Of one capture or more. If each has a breath-hold, time counts from its start. NULL on failure.
Figure *overlay_figure(const Overlay *overlay, FigureKind kind, const FigureOptions *options,
                       Error *error);

void overlay_free(Overlay *overlay);
