// The LED drive: tones, or time slots, played through a sound card.
#pragma once

#include "dsp/slots.h"

typedef struct {
    const char *device;            // part of its name; NULL for the default
    double carriers_hz[LED_COUNT]; // left and right; 0 is silence
    const SlotPattern *slots;      // played instead of the carriers, or NULL
    double level;                  // of full scale; 0 for the default
} DriveOptions;

typedef struct Drive Drive;

// Fades in. NULL on failure.
Drive *drive_start(const DriveOptions *options, Error *error);

// Call a few times a second: fails, with the cause, once the device has stopped asking for sound.
bool drive_check(Drive *drive, Error *error);

// Fades out and frees, within 1 s whatever the device does. Accepts NULL.
void drive_stop(Drive *drive);
