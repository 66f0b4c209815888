// Continues a signal beyond its end by linear prediction, which carries steady tones on exactly.
#pragma once

#include <stddef.h>

// `known` samples lead up to and include *edge, in steps of `direction` (1 or -1). Writes `wanted`
// more beyond it. If there is a gap among the known ones, those beyond the gap are not used.
void predict_beyond(float *edge, ptrdiff_t direction, size_t known, size_t wanted);
