// A simulated capture as text, and its ground truth.
#pragma once

#include "simulator/simulator.h"

#include <stdio.h>

// The comment lines and titles of a capture as CSV, and then its rows from frame `first` on.
void simulation_write_titles(FILE *stream, const SourceInfo *info);
void simulation_write_rows(FILE *stream, const SourceInfo *info, int64_t first, const float *frames,
                           size_t count);

// A row for each whole second, in the form of a reference oximeter's log.
void simulation_write_truth(FILE *stream, Subject subject);

// The start of each beat.
void simulation_write_beats(FILE *stream, Subject subject);
