// Replaces characters that no installed font has, which gnuplot would draw as a huge black box.
#pragma once

#include "output/figure/layout.h"

// Turns each such character of the labels into '?'. Changes nothing where fontconfig's fc-list,
// which comes with gnuplot's cairo drivers, cannot be asked.
void fonts_replace_missing(Layout *layout);
