// The lock-in's cascade of single-pole low-pass filters, its noise bandwidth and settling time.
#pragma once

#include <stddef.h>

enum { POLES_MOST_ORDER = 8, POLES_DEFAULT_ORDER = 2 };

// The course's weight of 0.005 at 22050 Hz.
#define POLES_DEFAULT_TAU_S (1 / (0.005 * 22050))
#define POLES_LONGEST_TAU_S 100.0

double poles_noise_bandwidth_hz(size_t order, double tau_s);

// The time for a step to come within 1 % of its end.
double poles_settling_s(size_t order, double tau_s);

// Sections for one complex signal that is already slow, with the response of the analogue ones.
typedef struct {
    size_t order;
    double weight;
    double seen; // samples since the start or a gap
    double x[POLES_MOST_ORDER], y[POLES_MOST_ORDER];
} Poles;

Poles poles_make(size_t order, double tau_s, double rate_hz);

// In samples.
double poles_delay(const Poles *poles);

// Filters in place. NaN stays NaN. The sections start from the running mean and not from zero,
// so that there is no rise at the start or after a gap.
void poles_process(Poles *poles, float *x, float *y, size_t count);

// Writes what follows if the input stays at its recent mean.
void poles_coast(Poles *poles, float *x, float *y, size_t count);
