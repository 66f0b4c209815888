#include "simulator/oscillator.h"

#include "base/constants.h"

#include <complex.h>
#include <math.h>

enum { MOST_HARMONICS = 16, ANALYSIS_POINTS = 256 };
static const double HIGHEST_SHARE_OF_RATE = 0.45;

void oscillator_init(Oscillator *oscillator, WaveShape *shape, double frequency_hz, double rate_hz,
                     double start_cycles) {
    *oscillator = (Oscillator){.cycles = start_cycles, .step = fmod(frequency_hz / rate_hz, 1)};
    double highest = fmax(1, fmin(MOST_HARMONICS, HIGHEST_SHARE_OF_RATE * rate_hz / frequency_hz));
    for (int harmonic = 0; harmonic <= highest; harmonic++) {
        double complex term = 0;
        for (int i = 0; i < ANALYSIS_POINTS; i++) {
            double angle = 2 * PI * i / ANALYSIS_POINTS;
            term += shape(angle) * cexp(-I * (harmonic * angle)) * (harmonic > 0 ? 2 : 1) /
                    ANALYSIS_POINTS;
        }
        double complex turn = cexp(2 * PI * I * harmonic / OSCILLATOR_POINTS);
        for (size_t i = 0; i <= OSCILLATOR_POINTS; i++, term *= turn) {
            oscillator->table[i] += (float)creal(term);
        }
    }
}
