// A figure as a gnuplot script that holds its data. It keeps to what gnuplot 5.2, 5.4 and 6 share.
#pragma once

#include "output/figure/layout.h"

#include <stdio.h>

// It is for a person to edit and run, and draws `stem`.png. Write errors stay on the stream.
void script_write(FILE *stream, const Figure *figure, const Layout *layout, double pixels_per_inch,
                  const char *stem);
