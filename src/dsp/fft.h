// The transform of real samples, through FFTW. Any thread may create and use its own.
#pragma once

#include <complex.h>
#include <stddef.h>

typedef struct Fft Fft;

// NULL when memory runs out.
Fft *fft_create(size_t length);

// The `length` samples to fill in. They start as zeros, and a transform leaves them unchanged.
float *fft_input(Fft *fft);

// Returns length / 2 + 1 bins, not normalised, valid until the next transform.
const float complex *fft_transform(Fft *fft);

void fft_destroy(Fft *fft);
