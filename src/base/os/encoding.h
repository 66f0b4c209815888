// Text as Notepad saves it: UTF-16 with a byte-order mark, UTF-8, or Windows-1252.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// `text` has room for three bytes from each, and a closing zero. False if the bytes are no text.
bool encoding_to_utf8(const char *bytes, size_t size, char *text);
