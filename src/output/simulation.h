// A simulated capture as text, and its ground truth.
#pragma once

#include "formats/file.h"
#include "simulator/simulator.h"

#include <stdio.h>

// With its description in comment lines.
CaptureWriter simulation_write_csv;

// A row for each whole second, in the form of a reference oximeter's log.
void simulation_write_truth(FILE *stream, Subject subject);

// The start of each beat.
void simulation_write_beats(FILE *stream, Subject subject);
