// The size and the file format of a figure.
#pragma once

#include "base/error.h"

enum { POINTS_PER_INCH = 72 };

typedef struct {
    double width_pt;
    double height_pt;       // 0: what the panels ask for
    double pixels_per_inch; // of a PNG
} PageSize;

typedef enum { FORMAT_NONE, FORMAT_PNG, FORMAT_SVG, FORMAT_PDF, FORMAT_SCRIPT } FigureFormat;

// By format: "", "png", "svg", "pdf" and "gp", and then NULL.
extern const char *const FIGURE_ENDINGS[];

// FORMAT_NONE for a name with none of the endings.
FigureFormat figure_format_of(const char *path);

PageSize page_default_size(void);

// Reads the value of --size: "85mm", "16x9cm", "6x4in", "800x600" (pixels), "column" or "page".
bool page_size_parse(const char *text, PageSize *size, Error *error);
