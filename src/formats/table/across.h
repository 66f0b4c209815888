// Turns a table whose samples run across, in a few long lines, into one with a sample to a line.
#pragma once

#include "base/error.h"

// Sets *turned to a temporary file with the new table, or to -1 if the samples do not run across.
// Close it afterwards, also on failure.
bool across_turn(int descriptor, int *turned, Error *error);
