// Decides which column is the time, in what unit, and which columns are channels.
#pragma once

#include "source/table/layout.h"

// From the columns' titles and values. Sets each role, and the layout's timing.
void roles_assign(Layout *layout, const FileOptions *options);

// Whether this title means time, in one of the languages that lab software speaks.
bool name_is_time(const char *name);

// Whether the values rise steadily from row to row.
bool column_is_ramp(const Column *column);

// The usual rise from one row to the next, in the column's own unit. NaN if there is none.
double column_step(const Column *column);
