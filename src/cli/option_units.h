// Reads an option's numbers with their units, as in "20ms", "0.5min" and "4kHz".
#pragma once

#include <stddef.h>

// `kind` is the placeholder that --help shows for the value: "S", "HZ", "V", "OHMS", "NM" and so
// on. Any other takes no unit.

// Reads one finite number, in the kind's own unit unless it names another. Returns where it ends,
// or NULL.
const char *quantity_take(const char *text, const char *kind, double *number);

// Reads up to `most` of them, separated by commas. Returns how many, or 0 if there is other text.
size_t quantities_read(const char *text, const char *kind, double *numbers, size_t most);

// " of seconds" and so on, to follow "a number"; "" for a kind with no unit.
const char *quantity_unit_phrase(const char *kind);

// Some of them, to show in an error; NULL if the kind has only the one unit.
const char *quantity_other_units(const char *kind);
