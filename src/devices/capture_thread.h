// The thread, the ring and the watchdog of a capture.
#pragma once

#include "source/source.h"

typedef struct {
    bool can_wait;   // it loses nothing when it is not read, so a full ring holds it back
    bool can_freeze; // it may fall silent without saying so
} CaptureHabits;

// Takes over `device`, and closes it on failure too.
Source *capture_thread_start(Source *device, CaptureHabits habits, Error *error);
