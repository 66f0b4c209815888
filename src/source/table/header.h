// What the lines above a table say of it, by a small table of keys.
#pragma once

#include "source/source.h"

// Looks in one line for a sample rate or interval, and for what this program's own files say of
// themselves. The first rate that is found stays.
void header_read_line(const char *line, SourceInfo *info);

// The same for a key that stands above its value.
void header_read_pair(const char *key, size_t key_length, const char *value, size_t value_length,
                      SourceInfo *info);

// Whether this is the key of a row that gives each column's unit.
bool header_names_units(const char *key);
