// This program's habits in JSON, on top of jansson.
#pragma once

#include "base/warning.h"

#include <jansson.h>
#include <stdio.h>

// Rounded; null for a value that is not finite.
json_t *json_fixed(double value, int decimals);
json_t *json_significant(double value, int digits);

// Any bytes: what is no UTF-8 becomes '?'.
json_t *json_text(const char *text);

// [{"code", "message"}, ...]
json_t *json_warnings(const Warnings *warnings);

// Writes the value on one line, and frees it. Fails if it is NULL, as it is when memory ran out.
bool json_write_line(FILE *stream, json_t *value, Error *error);
