// Knows the keys of instruments' headers: the sample rate or interval, names and units.
#pragma once

#include "source/source.h"

// Looks in one line for a sample rate or interval, and for what this program's own files say of
// themselves. The first rate that is found stays.
void header_read_line(const char *line, SourceInfo *info);

// The same for a key that stands above its value.
void header_read_pair(const char *key, size_t key_length, const char *value, size_t value_length,
                      SourceInfo *info);

typedef enum { ROW_KEY_NONE, ROW_KEY_NAMES, ROW_KEY_UNITS } RowKey;

// What the line's key says that its other cells give for each column.
RowKey header_find_row_key(const char *line);

// Whether the line says that the first column is a frequency.
bool header_tells_of_spectrum(const char *line);
