// Small helpers for text that comes from users and files.
#pragma once

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

// Copies as much as fits, never cutting a UTF-8 character in two. Always ends the copy.
void text_copy(char *to, size_t size, const char *from);

// As text_copy, but the copy is valid UTF-8 on one line: a control character becomes a space and
// a stray byte '?'. Fit for a terminal and for JSON.
void text_copy_printable(char *to, size_t size, const char *from);

// Formats onto the end of the text in a buffer of this size, as much as fits.
PRINTF_LIKE(3) void text_append(char *text, size_t size, const char *format, ...);

// Ignores letter case.
bool text_ends_with(const char *text, const char *ending);

// The part of a path after its last slash.
const char *text_base_name(const char *path);

// What to call an input in a message: its path, or "standard input" for "-".
const char *text_input_name(const char *path);

// Reads up to `most` finite numbers that are separated by commas, as in "500,327".
// Returns how many, or 0 if the text holds anything else.
size_t text_to_numbers(const char *text, double *numbers, size_t most);
