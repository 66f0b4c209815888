// The captures that `report` is given: each opened, analysed and put in the order of the lab.
#pragma once

#include "cli/command.h"
#include "cli/figure_options.h"
#include "instrument/checkup.h"

typedef struct {
    char *path;
    Source *source;
    Analysis *analysis;
    Checkup *checkup; // of a stage before the finger, else NULL
} LabCapture;

// All files of a report are open at once when it is saved, and a process may have 1024.
enum { MOST_LAB_CAPTURES = 24 };

// All zeros is empty.
typedef struct {
    LabCapture items[MOST_LAB_CAPTURES];
    size_t count;
} LabCaptures;

// Each operand is FILE or FILE=STAGE. The reference log is compared with the capture that comes
// last in the lab's order. Free the captures after a failure too.
bool lab_captures_load(LabCaptures *captures, Operands operands, const FigureArguments *arguments,
                       Error *error);

void lab_captures_free(LabCaptures *captures);
