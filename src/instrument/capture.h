// Opens the live input that --input names, on a thread of its own so that no reader can stall it.
#pragma once

#include "devices/device.h"
#include "formats/file.h"
#include "source/drive_knobs.h"

// All zeros is the default.
typedef struct {
    const char *input; // as --input takes it; NULL is comedi
    FileOptions file;  // its rate is the one asked of a device
    size_t channel_count;
    unsigned channels[DEVICE_MOST_CHANNELS];
    double range_v;
    InputReference reference;
    SignalKind signal;       // what the bench is meant to carry
    double carriers_hz[2];   // 0 for an LED that is not driven
    char slots[64];          // as --slots takes it, or empty
    bool unpaced;            // deliver `sim` and `file:` as fast as they are read
    const DriveKnobs *knobs; // for the simulated LEDs to follow, or NULL
} CaptureOptions;

// Fails, as wrong usage, on an --input of no known kind.
bool capture_check_input(const char *input, Error *error);

// Whether this input goes with tones from the sound card.
bool capture_needs_drive(const char *input);

bool capture_is_simulated(const char *input);

// The file that this input reads, "-" for standard input, or NULL.
const char *capture_file(const char *input);

// Fails if the rate is too low for a carrier, and names a pair that it can carry. A carrier of 0 is
// not driven.
bool capture_check_rate(const double carriers_hz[2], double rate_hz, Error *error);

// Opens the input and starts its thread. The rate is always known afterwards, and a device's has
// been checked against the clock. Lost frames arrive as a gap; a device that is gone or frozen
// makes reading fail, with the cause, within 2 s; and closing returns within 1 s whatever the
// device does. NULL on failure.
Source *capture_open(const CaptureOptions *options, Error *error);
