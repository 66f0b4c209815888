// A figure as SVG, which is also what its PNG and PDF are made from.
#pragma once

#include "output/figure/layout.h"

#include <stdio.h>

// Write errors stay on the stream.
void svg_write(FILE *stream, const Figure *figure, const Layout *layout);
