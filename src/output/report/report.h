// The files of a report, in memory until all of them are made.
#pragma once

#include "output/figure/kinds.h"
#include "output/figure/render.h"

#define REPORT_PAGE "report.html"

enum { REPORT_NAME_SIZE = 32, MOST_REPORT_FILES = 3 * FIGURE_KIND_COUNT + 4 };

typedef struct {
    char name[REPORT_NAME_SIZE];
    FileContent content;
    PageSize size; // of a figure
} ReportFile;

typedef struct {
    const ReportFile *picture; // the SVG; NULL if left out
    Error reason;              // for leaving it out
    Span time;
    bool is_part, has_all_photodiodes;
} ReportFigure;

// Set the first five; the rest starts as zeros.
typedef struct {
    const Analysis *analysis;
    const char *title;    // or NULL
    char *const *command; // the words after the program's name; ends with NULL
    PageSize size;
    bool has_converter; // without svg_converter.h, a script stands in for each PNG and PDF
    ReportFigure figures[FIGURE_KIND_COUNT];
    ReportFile files[MOST_REPORT_FILES];
    size_t file_count;
} Report;

// Narrows the options to what a report shows of this kind: a few carrier cycles of the raw signal,
// and the best ten seconds of the pulse at every photodiode.
void report_choose_view(Report *report, FigureKind kind, SignalOptions *part,
                        FigureOptions *options);

bool report_add_figure(Report *report, FigureKind kind, const Figure *figure, Error *error);

// Adds each figure's PNG and PDF, the tables, the summary and, last of all, the page.
bool report_complete(Report *report, Error *error);

void report_free(Report *report);
