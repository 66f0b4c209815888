// Single keys from the controlling terminal, which leaves standard input free for samples.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { KEYBOARD_ESCAPE = 27, KEYBOARD_DELETE = 127 };

// False if there is no terminal, or if it belongs to another job.
bool keyboard_open(void);

// The keys pressed since the last call; never waits. False once the terminal is gone.
bool keyboard_read(char *keys, size_t size);

// Restores the terminal's modes. Safe in a signal handler, and when nothing is open.
void keyboard_restore(void);

void keyboard_close(void);
