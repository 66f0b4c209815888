// The ways in which the simulated bench can be spoilt, one at a time.
#pragma once

#include <stdbool.h>

typedef enum {
    FAULT_NONE,
    FAULT_LATE_SOUND,
    FAULT_UNDERRUNS,
    FAULT_LOST_SAMPLES,
    FAULT_WRONG_RATE,
    FAULT_DIMMER,
    FAULT_MAINS,
    FAULT_SAME_TONE,
    FAULT_MONO_DRIVE,
    FAULT_BARE_JACK,
    FAULT_DRIVE_ON_CHANNEL,
    FAULT_HUM,
    FAULT_COUNT
} Fault;

// In the order of the enum; ends with NULL.
extern const char *const FAULT_NAMES[];

// A loop that waits 20 ms and then works for a little samples at this rate.
#define FAULT_HUM_RATE_HZ 48.5

// Whether the tones play at this moment. They go on from where they stopped.
bool fault_lets_play(Fault fault, double time_s);

// Whether the sample of this moment reaches the file, and the time that has by then.
bool fault_lets_record(Fault fault, double time_s);
double fault_recorded_s(Fault fault, double time_s);

// The sample rate that the file states, over the true one.
double fault_rate_factor(Fault fault);

// What the fault adds at each photodiode, in volts.
double fault_stray_v(Fault fault, double time_s, double red_carrier_hz);
