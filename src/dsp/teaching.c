#include "dsp/teaching.h"

#include "base/constants.h"

#include <math.h>

double complex teaching_step(TeachingLockin *lockin, double sample) {
    double cycles = lockin->cycles_per_sample * (double)lockin->index;
    double angle = 2 * PI * (cycles - floor(cycles));
    if (lockin->index++ == 0) {
        return 0;
    }
    if (isnan(sample)) {
        return NAN + I * NAN;
    }
    double complex value = sample * (sin(angle) + I * cos(angle));
    for (size_t n = 0; n < lockin->order; n++) {
        value = lockin->sections[n] =
            (1 - lockin->alpha) * lockin->sections[n] + lockin->alpha * value;
    }
    return value;
}
