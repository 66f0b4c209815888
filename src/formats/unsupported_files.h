// Recognises files that cannot be read, such as workbooks and archives, by their first bytes.
#pragma once

#include "base/error.h"

#include <stddef.h>

// Fails for a file that is neither text nor a serial stream, naming what it is and how to export
// a usable one.
bool unsupported_file_check(const unsigned char *head, size_t size, Error *error);
