// Loops that crash gcc 12 for 64-bit ARM without the Makefile's WORKAROUNDS. To compile is to pass.
#include <math.h>
#include <stddef.h>

double span_of_floats(const float *values, size_t count);
float span_of_shorts(const short *values, size_t count);

double span_of_floats(const float *values, size_t count) {
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    return high - low;
}

float span_of_shorts(const short *values, size_t count) {
    float low = INFINITY;
    float high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = fminf(low, values[i]);
        high = fmaxf(high, values[i]);
    }
    return high - low;
}
