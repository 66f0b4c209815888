// Chooses the columns of a plain pulse wave.
#pragma once

#include "frontend/columns.h"
#include "frontend/time_range.h"

typedef struct {
    size_t count; // 1 or 2
    size_t channel[LED_COUNT];
    bool is_evident; // a name or a pulse stands for the choice
} PulseColumns;

// By option, else by name, else by which columns hold a pulse. A guess comes with a warning.
bool pulse_columns_choose(const SourceInfo *info, const Columns *columns, const Part *part,
                          PulseColumns *chosen, Warnings *warnings, Error *error);
