// Small helpers for text that comes from users and files.
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

// Copies as much as fits, never cutting a UTF-8 character in two. Always ends the copy.
void text_copy(char *to, size_t size, const char *from);

// As text_copy, but the copy is valid UTF-8 on one line: a control character becomes a space and
// a stray byte '?'. Fit for a terminal and for JSON.
void text_copy_printable(char *to, size_t size, const char *from);

// Formats onto the end of the text in a buffer of this size, as much as fits.
PRINTF_LIKE(3) void text_append(char *text, size_t size, const char *format, ...);

// Reads one character of UTF-8, and returns its length. A stray byte reads as itself, of length 1.
size_t text_take_character(const char *text, uint32_t *code);

bool text_equals_ignoring_case(const char *a, const char *b);
bool text_starts_ignoring_case(const char *text, const char *prefix);

// The same for no more than the first `length` bytes of each.
bool text_agrees_ignoring_case(const char *a, const char *b, size_t length);

// Ignores letter case, spaces, hyphens and underscores: "Breath hold" equals "breath-hold".
bool text_equals_loosely(const char *a, const char *b);

// Whether the text occurs among these bytes, which may hold zeros.
bool text_occurs_in(const char *text, const void *bytes, size_t size);

// The last such character among the first `length`, or NULL.
const char *text_find_last(const char *text, char character, size_t length);

// Adds bytes to an FNV-1a hash, which starts as TEXT_EMPTY_HASH.
uint64_t text_hash(uint64_t hash, const char *bytes, size_t size);
#define TEXT_EMPTY_HASH 0xCBF29CE484222325U

// Ignores letter case.
bool text_ends_with(const char *text, const char *ending);

// The part of a path after its last slash.
const char *text_base_name(const char *path);

// What to call an input in a message: its path, or "standard input" for "-".
const char *text_input_name(const char *path);

// Reads up to `most` finite numbers that are separated by commas, as in "500,327".
// Returns how many, or 0 if the text holds anything else.
size_t text_to_numbers(const char *text, double *numbers, size_t most);
