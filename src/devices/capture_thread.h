// Reads a live source on a thread of its own into a ring, checks its rate against the computer's
// clock, and notices when it freezes.
#pragma once

#include "source/source.h"

typedef struct {
    bool can_wait;      // it loses nothing when it is not read, so a full ring holds it back
    bool can_freeze;    // it may fall silent without saying so, and does not survive a suspend
    bool has_own_clock; // it samples in real time, perhaps not at the rate that it states
} CaptureHabits;

// Takes over `device`, and closes it on failure too. With `has_own_clock` it returns once the rate
// has been checked, which takes 1 to 8 s; the frames of that time are kept. A rate that proves
// wrong is replaced, in the device's own `info` too, with the warning rate_changed.
Source *capture_thread_start(Source *device, CaptureHabits habits, Error *error);
