// The figures that can be made of a capture.
#pragma once

#include "instrument/figure_data.h"
#include "output/figure/figure.h"

typedef enum {
    FIGURE_RAW,
    FIGURE_SPECTRUM,
    FIGURE_LOCKIN,
    FIGURE_PULSE,
    FIGURE_TREND,
    FIGURE_RATE,
    FIGURE_HRV,
    FIGURE_AGREEMENT,
    FIGURE_KIND_COUNT
} FigureKind;

// By kind, and then NULL.
extern const char *const FIGURE_NAMES[];

// All zeros is the default.
typedef struct {
    const char *title;
    MarkerList marks;
    bool all_photodiodes;    // pulse
    double max_frequency_hz; // spectrum
} FigureOptions;

Gathering figure_gathering(FigureKind kind, const FigureOptions *options);

// False, with the reason, for a figure that this analysis cannot give. Raw and spectrum need none.
bool figure_applies(FigureKind kind, const Analysis *analysis, const FigureOptions *options,
                    Error *reason);

// For a kind that applies, from what figure_gathering asks for. Marks outside the figure's time are
// left out. The figure refers to nothing else. NULL on failure.
Figure *figure_create(FigureKind kind, const FigureData *data, const FigureOptions *options,
                      Error *error);
