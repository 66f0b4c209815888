// Settles a stored table's rate, gaps and length, and says what is amiss with its time.
#pragma once

#include "source/file.h"
#include "source/table/axis.h"
#include "source/table/store.h"

// Sets the axis, and the source's rate and frame count. Free the axis's items afterwards.
bool timeline_settle(Store *store, const Timing *timing, const FileOptions *options, Axis *axis,
                     Source *source, Error *error);
