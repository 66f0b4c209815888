// Files that cannot serve, told by their first bytes.
#pragma once

#include "base/error.h"

#include <stddef.h>

// Fails for a file that is neither text nor a serial stream, naming what it is and how to export
// a usable one.
bool file_kind_check(const unsigned char *head, size_t size, Error *error);
