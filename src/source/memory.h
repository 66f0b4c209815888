// Frames held in memory, read like a file.
#pragma once

#include "base/array.h"
#include "source/source.h"

// Takes over the frames, also on failure, and describes itself as `like` does. NULL on failure.
Source *memory_source_open(const Source *like, FloatArray frames, Error *error);
