// The parts of a report's page that state an analysis in numbers and words.
#pragma once

#include "instrument/analysis.h"

#include <stdio.h>

void sections_write_results(FILE *stream, const Analysis *analysis);
void sections_write_method(FILE *stream, const Analysis *analysis);
