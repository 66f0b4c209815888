// The amplitude of each LED's tone, which the user may turn while the sound card or the simulator
// plays it on another thread.
#pragma once

// Leaves room for the overshoot of a sound server's resampling.
#define DRIVE_USUAL_LEVEL 0.8

typedef struct {
    _Atomic double level[2]; // red and IR, as shares of full scale; 0 is off
} DriveKnobs;
