// What every command says on standard error, and how it treats a terminal.
#pragma once

#include "cli/command.h"
#include "formats/file.h"

#include <stdio.h>

// Prints the error's line and returns the exit status that goes with it.
ExitStatus terminal_fail(const Error *error);

// A line that starts with the program's name.
PRINTF_LIKE(1) void terminal_note(const char *format, ...);

void terminal_warn(const Warnings *warnings);

bool terminal_has_colour(FILE *stream);

// A bar that appears only on a terminal, and only once the work has taken a moment.
Progress terminal_progress(void);

// Takes the bar away. The calls above do that themselves.
void terminal_clear_progress(void);

// The status to exit with: a failure if standard output could not be written.
ExitStatus terminal_finish(ExitStatus status);
