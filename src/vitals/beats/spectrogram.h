// The slope's short-time spectrum for each second.
#pragma once

#include "vitals/beats/slope.h"

#include <stdint.h>

// A bin is 1.95 bpm wide. The rates that are tried are the bins from 27 to 229 bpm.
enum { SPECTROGRAM_BINS = 256, SLOWEST_BIN = 14, RATE_COUNT = 104 };

// Of the magnitudes in any one second.
enum { SPECTROGRAM_RMS = 3750 };

typedef struct {
    uint16_t (*magnitude)[SPECTROGRAM_BINS]; // each second's spectrum has the same power
} Spectrogram;

// False when memory runs out.
bool spectrogram_take(const Slope *slope, Spectrogram *spectrogram);

// The log of how far a rate's lines stand above the spectrum beside them, whatever its colour.
float spectrogram_prominence(const Spectrogram *spectrogram, size_t second, size_t bin);

// The period of a bin in samples of the slope; and likewise the bin of a period.
double spectrogram_reciprocal(double bin);

void spectrogram_free(Spectrogram *spectrogram);
