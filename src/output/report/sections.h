// The parts of a report's page that state an analysis or a checkup in numbers and words.
#pragma once

#include "instrument/checkup.h"
#include "output/figure/kinds.h"

#include <stdio.h>

// `marked` holds the marks that give recorded events their names, or is NULL.
void sections_write_results(FILE *stream, const Analysis *analysis, const FigureOptions *marked);
void sections_write_markers(FILE *stream, const MarkerList *markers, const FigureOptions *marked);

// What was measured at a stage before the finger.
void sections_write_stage(FILE *stream, const Checkup *checkup);

void sections_write_method(FILE *stream, const Analysis *analysis, bool has_finger);
