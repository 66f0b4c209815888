// The FIR filters' inner loops: dot products of taps with samples, portable and for AVX2.
#pragma once

#include <stddef.h>

// Lengths are multiples of this, with zeros for padding.
enum { KERNEL_WIDTH = 8 };

typedef struct {
    // For each j under count, the products of both sets of taps with samples + j * step.
    // Writes, and reads the samples for, a count rounded up to a multiple of 4.
    void (*mix_down)(const float *samples, size_t step, size_t count, const float *x_taps,
                     const float *y_taps, size_t length, float *x, float *y);
    // The products of one set of taps with two runs of samples.
    void (*filter_pair)(const float *taps, const float *first, const float *second, size_t length,
                        float sums[2]);
} Kernel;

// Plain C in a shape that compilers vectorise, for NEON as for SSE.
Kernel kernel_portable(void);

// AVX2 with FMA where this processor has them, else the portable one.
Kernel kernel_fastest(void);

// Zeros, aligned as the kernels like best, to be given back with free. NULL when memory runs out.
float *kernel_allocate(size_t count);

static inline size_t kernel_padded(size_t length) {
    return (length + KERNEL_WIDTH - 1) / KERNEL_WIDTH * KERNEL_WIDTH;
}
