// What a capture says of itself: its signal, its LEDs, its channels and whether it is simulated.
// A recording, a table's description file and a converted MATLAB file hold the same JSON keys.
#pragma once

#include "source/source.h"

#include <jansson.h>

// Adds the keys to the object and returns it; frees it and returns NULL on failure. Accepts NULL.
// Channel names are cut to fit `name_size` bytes.
json_t *description_add(json_t *object, const SourceInfo *info, size_t name_size);

// Completes `info` from the keys. False, with `info` partly changed, if they are damaged.
bool description_apply(json_t *object, SourceInfo *info);

// Whether red and IR of these wavelengths can give an SpO2.
bool wavelengths_are_possible(const double nm[2]);

// The description of the red and IR light that was recovered from a capture of this signal.
SourceInfo description_of_light(const SourceInfo *capture, SignalKind signal,
                                Derivation derivation);

enum { DESCRIPTION_COMMENTS_SIZE = 256 };

// The description as "#" lines, for the top of a table or a stream that may have them.
void description_as_comments(const SourceInfo *info, char text[DESCRIPTION_COMMENTS_SIZE]);
