// The FIR filters' inner loops: dot products of taps with samples, portable and for x86.
#pragma once

#include <stddef.h>

// The floats in a register of AVX2 and of AVX-512. Lengths are multiples of the first, and a
// carrier's taps are padded with zeros to the second, as kernel_allocate does.
enum { KERNEL_WIDTH = 8, KERNEL_WIDEST = 16 };

// One carrier's filter. The second half of the X taps is the first turned over and negated, and
// that of the Y taps is the first turned over, so only the first halves are kept, padded.
typedef struct {
    const float *x_taps, *y_taps;
    float *x, *y; // the outputs
} KernelCarrier;

typedef struct {
    // For each j under count, a multiple of 4, filters the `span` samples from samples + j * step.
    // Mirrored samples are added and subtracted first, which one or two carriers then share. The
    // middle sample of an odd span is its own mirror image, so its tap must be halved.
    void (*mix_down)(const float *samples, size_t step, size_t count, size_t span,
                     const KernelCarrier *carriers, size_t carrier_count);
    // The products of one set of taps with an even number of runs of samples, `stride` apart.
    void (*filter_runs)(const float *taps, size_t length, const float *runs, size_t stride,
                        size_t run_count, float *sums);
} Kernel;

// The fastest that this processor has with registers of at most this many floats. The narrowest is
// plain C, in a shape that compilers vectorise for NEON as for SSE.
Kernel kernel_fastest(size_t most_width);

// Zeros, aligned as the kernels like best, to be given back with free. NULL when memory runs out.
float *kernel_allocate(size_t count);

static inline size_t kernel_padded(size_t length) {
    return (length + KERNEL_WIDTH - 1) / KERNEL_WIDTH * KERNEL_WIDTH;
}
