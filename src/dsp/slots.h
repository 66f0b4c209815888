// Time-multiplexed LEDs: recovers the slot clock from one photodiode, and each LED's light.
#pragma once

#include "base/error.h"
#include "dsp/light.h"

enum { MOST_SLOTS = 32 };

typedef struct {
    double clock_hz; // nominal slots per second
    size_t slot_count;
    size_t lit[LED_COUNT]; // the slot of each LED, from 0
} SlotPattern;

// 1100 Hz, ten slots, red in the fifth and IR in the ninth.
SlotPattern slot_pattern_default(void);

// Reads the value of --slots.
bool slot_pattern_parse(const char *text, SlotPattern *pattern, Error *error);

// Writes it as --slots takes it.
void slot_pattern_format(const SlotPattern *pattern, char *text, size_t size);

typedef struct SlotDecoder SlotDecoder;

// Fails if the rate is too low to resolve the slots.
SlotDecoder *slot_decoder_create(const SlotPattern *pattern, double rate_hz, Error *error);

// Appends each LED's light, less the room's, to `led`: the nth value ever appended stands for
// n / LIGHT_RATE_HZ seconds after the first sample. NaN in gaps and while no clock is found.
// The result does not depend on the block size. False when memory runs out.
bool slot_decoder_process(SlotDecoder *decoder, const float *samples, size_t stride, size_t count,
                          FloatArray led[LED_COUNT]);

// Appends what was held back.
bool slot_decoder_finish(SlotDecoder *decoder, FloatArray led[LED_COUNT]);

// The mean clock so far, or NaN if none was found.
double slot_decoder_clock_hz(const SlotDecoder *decoder);

// 50 or 60 if lamps on that mains could pass for a pulse at this clock, else 0.
double slot_decoder_blind_mains_hz(const SlotDecoder *decoder);

void slot_decoder_destroy(SlotDecoder *decoder);
