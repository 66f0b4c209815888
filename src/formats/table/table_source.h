// A text table or a saved serial stream as a source.
#pragma once

#include "formats/file.h"

// Reads the whole of a seekable descriptor, which stays the caller's. NULL on failure.
Source *table_source_open(int descriptor, const FileOptions *options, Error *error);
