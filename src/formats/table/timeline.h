// Settles a stored table's rate, gaps and length, and says what is amiss with its time.
#pragma once

#include "formats/file.h"
#include "formats/table/axis.h"
#include "formats/table/store.h"

// Sets the axis, and the source's rate and frame count. Free the axis's items afterwards.
bool timeline_settle(Store *store, const Timing *timing, const FileOptions *options, Axis *axis,
                     Source *source, Error *error);
