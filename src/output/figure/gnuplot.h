// Turns a figure into the bytes of its file, through gnuplot for a picture.
#pragma once

#include "base/os/child_process.h"
#include "output/figure/figure.h"
#include "output/figure/page.h"

#define GNUPLOT_REMEDY "install it (on Debian and Ubuntu: sudo apt install gnuplot-nox)"

bool gnuplot_is_installed(void);

// `name` is that of the figure's file; a script draws a picture of the same name.
// On failure the content is empty.
bool gnuplot_render(const Figure *figure, PageSize size, FigureFormat format, const char *name,
                    FileContent *content, Error *error);
