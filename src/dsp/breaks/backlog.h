// The mixers' outputs that the mender holds, and the edits that it makes to them.
#pragma once

#include "dsp/breaks/trace.h"

enum { BACKLOG_MOST_PATHS = 66 };

// All zeros but the paths is empty.
typedef struct {
    size_t path_count;
    Led leds[BACKLOG_MOST_PATHS];
    FloatArray rows[LED_COUNT + 2 * BACKLOG_MOST_PATHS]; // each LED's steering, then X and Y
    double turned_rad[LED_COUNT];                        // what new samples are turned by
    size_t count;
} Backlog;

static inline float *backlog_signal(const Backlog *backlog, size_t signal) {
    return backlog->rows[LED_COUNT + signal].items;
}

// False, here and below, when memory runs out.
bool backlog_append(Backlog *backlog, const float *const steering[LED_COUNT],
                    const float *const *signals, size_t count);

void backlog_forget(Backlog *backlog, size_t count);

// Turns an LED's paths from `first` on, and all that is still to come.
void backlog_turn(Backlog *backlog, Led led, size_t first, double angle_rad);

// Makes room at `index`, to be blanked or bridged.
bool backlog_insert(Backlog *backlog, size_t index, size_t count);

void backlog_blank(Backlog *backlog, Stretch hole);

// Fills a hole from the rest of `around`, so that the lines of lamps run on through it too.
bool backlog_bridge(Backlog *backlog, Stretch hole, Stretch around);

void backlog_free(Backlog *backlog);
