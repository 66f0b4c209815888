// The LED drive: tones, or time slots, played through a sound card.
#pragma once

#include "base/warning.h"
#include "dsp/slots.h"
#include "source/drive_knobs.h"

typedef struct {
    const char *device;            // part of its name; NULL for the default
    double carriers_hz[LED_COUNT]; // left and right; 0 is silence
    SlotPattern slots;             // played instead of the carriers, unless slot_count is 0
    double level;                  // of full scale; 0 for the default
    const DriveKnobs *knobs;       // if not NULL, each tone follows these in place of `level`
} DriveOptions;

typedef struct Drive Drive;

// Fades in. NULL on failure.
Drive *drive_start(const DriveOptions *options, Error *error);

const char *drive_device_name(const Drive *drive);

// Call a few times a second: fails, with the cause, once the device has stopped asking for sound.
bool drive_check(Drive *drive, Error *error);

// Whether the sound card has run out of samples since the last call, which leaves a silence.
bool drive_has_underflowed(Drive *drive);

// Adds the warning drive_off. `when` is a phrase such as "at 12.3 s".
void drive_warn_of_underflow(const char *when, Warnings *warnings);

// Fades out and frees, within 1 s whatever the device does. Accepts NULL.
void drive_stop(Drive *drive);

// Writes the drive, with both fades, as a 16-bit stereo WAV file of up to 6 hours.
bool drive_save(const DriveOptions *options, double duration_s, const char *path, Error *error);

// Whether the path holds what drive_save wrote.
bool drive_is_saved_in(const char *path);
