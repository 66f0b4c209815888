// Settles a table's sample rate, length and gaps, and says what is amiss with its time.
#pragma once

#include "formats/file.h"
#include "formats/table/sample_store.h"

// Chooses among the option, the time column and the header.
// The info comes with the header's rate, or NaN, and leaves with the chosen one and its origin.
// Fails for a rate outside the limits.
bool rate_choose(const Axis *axis, const Timing *timing, const FileOptions *options,
                 SourceInfo *info, Warnings *warnings, Error *error);

// Sets the axis, and the source's rate and frame count. Free the axis's items afterwards.
bool rate_settle(SampleStore *store, const Timing *timing, const FileOptions *options, Axis *axis,
                 Source *source, Error *error);
