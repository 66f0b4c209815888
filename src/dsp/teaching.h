// The lock-in as a course teaches it, sample for sample: multiply by the cosine and the sine, pass
// each product through y[0] = 0, y[n] = (1 - alpha) y[n-1] + alpha x[n], and take the magnitude.
#pragma once

#include "dsp/poles.h"

#include <complex.h>
#include <stdint.h>

// Start with the first three set, and the rest zero.
typedef struct {
    double cycles_per_sample, alpha;
    size_t order;
    int64_t index;
    double complex sections[POLES_MOST_ORDER];
} TeachingLockin;

// X + iY for the next sample, at half the carrier's amplitude. A gap gives NaN and is passed over.
double complex teaching_step(TeachingLockin *lockin, double sample);
