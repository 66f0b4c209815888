// Turns SVG into PNG and PDF with librsvg. The library is loaded on first use, so that commands
// which draw nothing do not wait for it, and the program runs where it is not installed.
#pragma once

#include "base/os/disk.h"

// Fails with how to install it. Any thread may call this and the two below.
bool svg_converter_load(Error *error);

// Each scales the drawing to this size. On failure the result is empty.
bool svg_to_png(FileContent svg, int width_px, int height_px, double pixels_per_inch,
                FileContent *png, Error *error);
bool svg_to_pdf(FileContent svg, double width_pt, double height_pt, FileContent *pdf, Error *error);
