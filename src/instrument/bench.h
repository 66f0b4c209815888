// Passes the signal options (kind, carriers, slots) on to the capture and to the LED drive.
#pragma once

#include "devices/drive.h"
#include "frontend/pipeline.h"
#include "instrument/capture.h"

// All zeros is the default.
typedef struct {
    CaptureOptions capture;
    DriveOptions drive;
    bool no_drive;
} Bench;

// Fills in the kind of signal, its carriers and its slots, and sets `no_drive` where there is
// nothing to play. Slots make a signal of no stated kind multiplexed, in `signal` too, so that
// what is played is also what is looked for.
void bench_settle(Bench *bench, SignalOptions *signal);

// How many LEDs the run itself lights, through the sound card or in the simulator.
size_t bench_tone_count(const Bench *bench);
