// The files of a report, in memory until all of them are made. Each capture has a Report of its
// own, and those of several captures are the chapters of one page.
#pragma once

#include "instrument/checkup.h"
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

// Set what comes before the figures; the rest starts as zeros.
typedef struct {
    const Analysis *analysis;
    const char *title;    // or NULL
    char *const *command; // the words after the program's name; ends with NULL
    PageSize size;
    bool has_converter;          // without svg_converter.h, a script stands in for each PNG and PDF
    const char *author;          // or NULL
    const Checkup *checkup;      // of a stage before the finger, else NULL
    const FigureOptions *marked; // holds the marks that were given for this capture, or is NULL
    size_t number;               // among several captures, from 1; 0 for the only one
    bool repeats_bench;          // an earlier chapter has shown a finger's raw signal
    ReportFigure figures[FIGURE_KIND_COUNT];
    ReportFile files[MOST_REPORT_FILES];
    size_t file_count;
} Report;

// Whether a kind of figure belongs to the capture's stage.
bool report_wants_figure(const Report *report, FigureKind kind);

// Narrows the options to what a report shows of this kind: a few carrier cycles of the raw signal,
// and the best ten seconds of the pulse at every photodiode.
void report_choose_view(Report *report, FigureKind kind, SignalOptions *part,
                        FigureOptions *options);

bool report_add_figure(Report *report, FigureKind kind, const Figure *figure, Error *error);

// Adds each figure's PNG and PDF, the tables and the summary.
bool report_complete(Report *report, Error *error);

// For complete reports, in the order of their chapters. The page is the last one's last file.
bool report_add_page(Report *reports, size_t count, Error *error);

void report_free(Report *report);
