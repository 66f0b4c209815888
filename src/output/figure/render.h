// Turns a figure into the bytes of its file. On failure the content is empty.
#pragma once

#include "base/os/disk.h"
#include "output/figure/figure.h"
#include "output/figure/page.h"

// `name` is that of the figure's file; a script draws a picture of the same name. A height of 0 in
// the size is replaced by the one that the figure took.
bool figure_render(const Figure *figure, PageSize *size, FigureFormat format, const char *name,
                   FileContent *content, Error *error);

// A PNG or a PDF of an SVG from above, with the size that it took. Any thread may call it.
bool figure_convert(FileContent svg, PageSize size, FigureFormat format, FileContent *content,
                    Error *error);
