// Ends a run in time, whatever is stuck: a signal asks it to stop, and a deadline makes it.
#pragma once

#include "cli/command.h"

// From now on Ctrl-C, Ctrl-\, SIGTERM and SIGHUP are requests that start the deadline, and a closed
// pipe is a failed write.
void shutdown_catch_signals(void);

// What asked for the end, as in "Ctrl-C"; NULL while nothing has.
const char *shutdown_cause(void);

// Starts the deadline, unless it is running.
void shutdown_within(double seconds);

// What the deadline prints on standard error, and exits with. The text must stay as it is.
void shutdown_set_last_words(const char *text, ExitStatus status);

// What the deadline, or a crash, first writes to standard output to leave the view. NULL for
// nothing.
void shutdown_set_way_out(const char *text);
