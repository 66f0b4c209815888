// What the person at the bench sees of a run: the view, plain lines or JSON. Only console_close
// ever waits for the terminal or for a pipe.
#pragma once

#include "output/live/printer.h"
#include "output/live/screen.h"

// Start with the options and the fixed parts of the panel set, and the rest zero.
typedef struct {
    bool as_json, as_lines, has_piped_samples;
    Panel panel;
    Screen *screen; // NULL unless there is a view
    char way_out[SCREEN_WAY_OUT_SIZE];
    Printer *out, *notes; // NULL if there is one
    double message_until_s;
    unsigned bells;
    double quiet_until_s[64]; // for each warning code: until then it is not printed again
} Console;

bool console_open(Console *console, Error *error);

// A line on standard error, or for a few seconds in the view.
PRINTF_LIKE(2) void console_note(Console *console, const char *format, ...);

// Prints the second's line, and the warnings that are new.
void console_second(Console *console, const LiveReading *reading);

// Draws the view with the panel as it is.
void console_refresh(Console *console);

// Restores the terminal. Returns the errno of a failed write to standard output, or 0.
int console_close(Console *console);
