// Seeded random numbers that are the same on every machine. Start with (Random){seed}.
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

uint64_t random_bits(Random *random);

// From low up to, but without, high.
double random_uniform(Random *random, double low, double high);

// Mean 0, standard deviation 1.
double random_normal(Random *random);
