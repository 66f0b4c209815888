// Writes text from a thread of its own, so that a stalled reader holds up nothing else.
#pragma once

#include "base/error.h"

typedef struct Printer Printer;

// NULL on failure.
Printer *printer_start(int descriptor, Error *error);

// Never waits. Lines that an hour of readings has piled up behind are left out whole.
void printer_write(Printer *printer, const char *text);

// Whether a writer that can afford to wait should.
bool printer_is_behind(Printer *printer);

// The errno of the write that failed, or 0.
int printer_fault(const Printer *printer);

// Waits until everything is written, frees, and returns as printer_fault. Accepts NULL.
int printer_stop(Printer *printer);
