// A figure as a gnuplot script that holds its data. It keeps to what gnuplot 5.2, 5.4 and 6 share.
#pragma once

#include "output/figure/layout.h"

#include <stdio.h>

// A script for a picture draws it on standard output. One for FORMAT_SCRIPT is for a person to edit
// and run, and draws `stem`.png. Write errors stay on the stream.
void script_write(FILE *stream, const Figure *figure, const Layout *layout, FigureFormat format,
                  double pixels_per_inch, const char *stem);
