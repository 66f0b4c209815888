// Measures how far each carrier's phase jumped, and from two jumps how many frames were lost.
#pragma once

#include "dsp/breaks/trace.h"

typedef struct {
    double angle_rad, doubt_rad; // the doubt is about one standard error
    double drift_rad;            // what the trace turns by in a sample, where the reference is off
    double frame_rad;            // what one frame of the capture turns this carrier by
} PhaseJump;

// From a clean stretch to each side of the break.
PhaseJump phase_jump_measure(const Traces *traces, Led led, Stretch before, Stretch after);

// The one loss, of up to half a second, that turns both carriers as they turned. 0 if none does,
// or more than one.
size_t vernier_lost_frames(const PhaseJump jumps[LED_COUNT], double frame_rate_hz);
