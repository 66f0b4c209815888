// Detects clipping in a channel, 0.1 s at a time: samples at the converter's rail, flat tops, and
// flat tops that resampling has rippled.
#pragma once

#include "dsp/frames.h"
#include "source/source.h"

#define CLIP_CELL_S 0.1
// Clipping that comes and goes with each beat is one stretch.
#define CLIP_JOIN_S 1.0

enum { CLIP_LEVELS_KEPT = 8 };

// All zeros to start with.
typedef struct {
    float last_high;
    bool was_clipped;
    // The heights of the latest rippled flat tops, one for each cell that had them.
    float levels[CLIP_LEVELS_KEPT];
    bool has_found_rail;
    size_t level_count, cells_without_level;
} ClipWatch;

// Whether this cell is clipped. `samples` lie `stride` apart. Where the source states no rail,
// clipping is known by its flat tops. That needs `has_drive`, as a plain pulse wave may have flat
// tops of its own. Resampled clipping away from a stated rail takes about 1 s to be recognised.
bool clip_watch_cell(ClipWatch *watch, const Channel *channel, Extremes extremes,
                     const float *samples, size_t stride, size_t count, bool has_drive);
