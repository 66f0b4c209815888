// A periodic wave from a table of its harmonics below Nyquist, as behind an anti-alias filter.
#pragma once

#include <stddef.h>

enum { OSCILLATOR_POINTS = 4096 };

typedef struct {
    float table[OSCILLATOR_POINTS + 1];
    double cycles, step;
} Oscillator;

// The wave's value at an angle in radians.
typedef double WaveShape(double angle);

void oscillator_init(Oscillator *oscillator, WaveShape *shape, double frequency_hz, double rate_hz,
                     double start_cycles);

static inline double oscillator_next(Oscillator *oscillator) {
    double position = oscillator->cycles * OSCILLATOR_POINTS;
    const float *point = oscillator->table + (size_t)position;
    oscillator->cycles += oscillator->step;
    oscillator->cycles -= oscillator->cycles >= 1;
    return point[0] + (position - (double)(size_t)position) * (point[1] - point[0]);
}
