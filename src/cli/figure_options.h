// What plot and report share: their options for a figure, and the way from a capture to one.
#pragma once

#include "cli/shared_options.h"
#include "output/figure/kinds.h"
#include "output/figure/page.h"

typedef struct {
    AnalysisOptions analysis;
    FigureOptions figure; // free its marks when done
    PageSize size;
    const char *output;
} FigureArguments;

extern const Option FIGURE_OPTIONS[]; // into FigureArguments
extern const Option AXIS_OPTIONS[];   // into FigureOptions

// Says which marks lie outside this time, and so in no figure.
void figure_note_lost_marks(const FigureOptions *options, Span time);

// Makes an error say which of several captures it is about, unless it does. Returns false.
bool fail_in_capture(const char *path, Error *error);

// Gathers what a kind needs from the part that the arguments name, and builds it. NULL on failure.
Figure *figure_of_capture(FigureKind kind, Source *source, const char *path,
                          const FigureArguments *arguments, const Analysis *analysis, Error *error);
