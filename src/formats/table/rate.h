// Chooses a table's sample rate among the option, the time column and the header.
#pragma once

#include "formats/file.h"
#include "formats/table/axis.h"

// The info comes with the header's rate, or NaN, and leaves with the chosen one and its origin.
// Fails for a rate outside the limits.
bool rate_choose(const Axis *axis, const Timing *timing, const FileOptions *options,
                 SourceInfo *info, Warnings *warnings, Error *error);
