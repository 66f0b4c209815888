// The samples of the LED drive: red on the left, IR on the right.
#pragma once

#include "devices/drive.h"

typedef struct {
    double level[LED_COUNT];
    const DriveKnobs *knobs; // which the levels glide after, or NULL
    // In cycles, of a carrier or of the whole slot pattern, and always below 1, so that the
    // precision is the same after hours.
    double phase[LED_COUNT], step[LED_COUNT];
    SlotPattern slots; // slot_count 0 for carriers
    size_t fade_frames, faded_in;
} DriveWave;

// A wave whose steps are still in hertz: call drive_wave_set_rate next. It may be copied.
DriveWave drive_wave_plan(const DriveOptions *options);

// Fails if the rate cannot carry the wave.
bool drive_wave_set_rate(DriveWave *wave, double rate_hz, Error *error);

// The next frames of one or two channels. It fades in, or with `is_ending` out; the fade out
// takes `fade_frames`. Returns false once that has reached silence.
bool drive_wave_fill(DriveWave *wave, float *frames, size_t count, size_t channel_count,
                     bool is_ending);
