// Notices a channel at its rail, a cell of frames at a time.
#pragma once

#include "dsp/frames.h"
#include "source/source.h"

#define CLIP_CELL_S 0.1
// Clipping that comes and goes with each beat is one stretch.
#define CLIP_JOIN_S 1.0

// All zeros to start with.
typedef struct {
    float last_high;
    bool was_clipped;
} ClipWatch;

// `samples` lie `stride` apart. A rail that the source does not state is known by its flat top,
// which only a signal with a drive can be trusted not to have by nature.
bool clip_watch_cell(ClipWatch *watch, const Channel *channel, Extremes extremes,
                     const float *samples, size_t stride, size_t count, bool has_drive);
