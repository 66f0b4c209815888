// The figures that can be made of a capture.
#pragma once

#include "instrument/figure_data.h"
#include "output/figure/figure.h"

// Those up to the spectrum need no analysis, and those up to the lock-in no pulse.
typedef enum {
    FIGURE_RAW,
    FIGURE_CURRENT,
    FIGURE_TRANSFER,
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

// What is asked of a vertical axis.
typedef struct {
    const char *label; // or NULL
    double low, high;  // equal to fit the data
} AxisOptions;

// All zeros is the default.
typedef struct {
    const char *title;
    MarkerList marks;
    const char *x_label;
    // By the panel's number from 1; the first is for every panel in the unit of the last.
    AxisOptions y[1 + MOST_PANELS];
    double smoothing_s;      // trend
    double shunt_ohms;       // current
    bool is_teaching;        // lockin
    bool all_photodiodes;    // pulse
    double max_frequency_hz; // spectrum
} FigureOptions;

// The mark that was given for a recorded "event 3" and takes its place, or NULL.
const Marker *figure_mark_for(const FigureOptions *options, const MarkerList *recorded,
                              size_t index);

// Whether a kind can only be drawn from an analysis.
bool figure_needs_analysis(FigureKind kind, const FigureOptions *options);

// Whether its horizontal axis is time, so that it can have marks.
bool figure_has_time(FigureKind kind);

Gathering figure_gathering(FigureKind kind, const FigureOptions *options);

// False, with the reason, for a figure that this analysis cannot give.
bool figure_applies(FigureKind kind, const Analysis *analysis, const FigureOptions *options,
                    Error *reason);

// For a kind that applies, from what figure_gathering asks for. Marks outside the figure's time are
// left out. The figure refers to nothing else. NULL on failure.
Figure *figure_create(FigureKind kind, const FigureData *data, const FigureOptions *options,
                      Error *error);
