// Finds the clock of time-multiplexed LEDs in a photodiode's samples, and measures its slots.
#pragma once

#include "dsp/slots.h"

// The dark slots to each side of a lit one that its room light is taken from.
enum { DARK_NEIGHBOURS = 3 };
// Fewer samples than this cannot show where a slot has settled.
enum { LEAST_SAMPLES_PER_SLOT = 4 };

// A lit slot less the room light, as weights on the slots around it.
typedef struct {
    int offsets[2 * DARK_NEIGHBOURS + 1];
    double weights[2 * DARK_NEIGHBOURS + 1];
    size_t count;
} SlotContrast;

// Samples as their running sum, which gives the mean between any two instants at once.
typedef struct {
    const double *sums; // sums[i] is that of the first i samples
    size_t count;
} Integral;

typedef struct {
    double start;    // of a frame's first slot, in samples
    double period;   // of one slot, in samples
    double polarity; // -1 behind an inverting amplifier
    double height;   // of the two lit slots together; 0 if the pattern was not found
} SlotClock;

SlotContrast slot_contrast(const SlotPattern *pattern, Led led);

// Instants outside the samples count as their ends.
double integral_mean(Integral integral, double from, double to);

// The settled part of a slot of the frame that the clock starts. The slot need not be whole.
double slot_level(Integral integral, SlotClock clock, double slot);

// The LED's light in the frame that the clock starts.
double slot_light(Integral integral, SlotClock clock, size_t slot, const SlotContrast *contrast);

// How many samples a search takes.
size_t slot_search_length(const SlotPattern *pattern, double rate_hz);

SlotClock slot_search(const SlotPattern *pattern, Integral integral, double rate_hz);

// The height of the pattern in samples that lie `stride` apart; 0 for carriers, noise, room light
// or a plain pulse, and for too few samples.
double slots_height(const SlotPattern *pattern, const float *samples, size_t stride, size_t count,
                    double rate_hz);
