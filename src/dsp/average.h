// The mean of a demodulated carrier over any length, with its uncertainty, in constant memory.
#pragma once

#include <complex.h>
#include <stddef.h>

enum { AVERAGE_BATCHES = 64 };

// All zeros is empty.
typedef struct {
    double complex sums[AVERAGE_BATCHES];
    size_t full, doublings, in_batch;
} Average;

typedef struct {
    double amplitude, phase_deg;
    double uncertainty; // one standard error of the amplitude; NaN from too few samples
} AverageResult;

// Takes values at LIGHT_RATE_HZ, and passes over NaN.
void average_add(Average *average, double complex value);

AverageResult average_result(const Average *average);
