// gnuplot's cairo drivers draw a character that no font has as a black box larger than the page.
#pragma once

#include "output/figure/layout.h"

// Turns each such character of the labels into '?'. Changes nothing where fontconfig's fc-list,
// which comes with those drivers, cannot be asked.
void fonts_replace_missing(Layout *layout);
