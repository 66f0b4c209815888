// Takes stray lines out of every lane of the lock-in.
#pragma once

#include "frontend/front_end.h"

typedef struct StrayLines StrayLines;

// As stray_filter_create.
StrayLines *stray_lines_create(size_t lane_count, bool may_wait);

// For the lock-in to append its X and Y to.
FloatArray *stray_lines_inputs(StrayLines *lines);

// Appends to `outputs`, and tells the front end what was taken out. False when memory runs out.
bool stray_lines_process(StrayLines *lines, Mender *mender, FrontEnd *front, bool is_last,
                         FloatArray *outputs);

// Accepts NULL.
void stray_lines_destroy(StrayLines *lines);
