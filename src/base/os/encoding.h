// Text as Notepad saves it: UTF-8, UTF-16 or Windows-1252.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// `text` has room for three bytes from each, and a closing zero. False if the bytes are no text.
// Windows-1252 is only a guess, since other code pages look the same. No byte-order mark is kept.
bool encoding_to_utf8(const char *bytes, size_t size, char *text, bool *is_guessed);
