#include "base/random.h"

#include <math.h>

// The SplitMix64 generator of Steele, Lea and Flood.
uint64_t random_bits(Random *random) {
    random->state += 0x9E3779B97F4A7C15U;
    uint64_t bits = random->state;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

double random_uniform(Random *random, double low, double high) {
    return low + (high - low) * (double)(random_bits(random) >> 11) * 0x1p-53;
}

// Marsaglia's polar method.
double random_normal(Random *random) {
    for (;;) {
        double x = random_uniform(random, -1, 1);
        double y = random_uniform(random, -1, 1);
        double square = x * x + y * y;
        if (square > 0 && square < 1) {
            return x * sqrt(-2 * log(square) / square);
        }
    }
}
