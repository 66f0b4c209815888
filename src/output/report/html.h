// Writes escaped text, quoted shell words and base64 into an HTML page.
#pragma once

#include "base/error.h"

#include <stdio.h>

// Formats text and writes it so that it stays text. For a part of the page up to 4 kB long.
PRINTF_LIKE(2) void html_text(FILE *stream, const char *format, ...);

// The same inside an element of its own.
PRINTF_LIKE(3) void html_element(FILE *stream, const char *tag, const char *format, ...);

// One word of a command line, quoted so that a shell gives back the same bytes.
void html_shell_word(FILE *stream, const char *word);

void html_base64(FILE *stream, const void *bytes, size_t size);
