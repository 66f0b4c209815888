#include "dsp/fft.h"

#include "base/os/lock.h"

#include <fftw3.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct Fft {
    float *input;
    float complex *bins;
    fftwf_plan plan;
};

// Of FFTW's calls only fftwf_execute is thread-safe.
static Lock planner;

Fft *fft_create(size_t length) {
    Fft *fft = length > 0 && length <= INT_MAX ? calloc(1, sizeof *fft) : NULL;
    if (fft == NULL) {
        return NULL;
    }
    lock_take(&planner, INFINITY);
    fft->input = fftwf_alloc_real(length);
    fft->bins = fftwf_alloc_complex(length / 2 + 1);
    if (fft->input != NULL && fft->bins != NULL) {
        // An estimated plan is made at once, and gives the same bits on every run.
        fft->plan = fftwf_plan_dft_r2c_1d((int)length, fft->input, fft->bins, FFTW_ESTIMATE);
        memset(fft->input, 0, length * sizeof *fft->input);
    }
    lock_release(&planner);
    if (fft->plan == NULL) {
        fft_destroy(fft);
        return NULL;
    }
    return fft;
}

float *fft_input(Fft *fft) {
    return fft->input;
}

const float complex *fft_transform(Fft *fft) {
    fftwf_execute(fft->plan);
    return fft->bins;
}

void fft_destroy(Fft *fft) {
    if (fft == NULL) {
        return;
    }
    lock_take(&planner, INFINITY);
    if (fft->plan != NULL) {
        fftwf_destroy_plan(fft->plan);
    }
    fftwf_free(fft->input);
    fftwf_free(fft->bins);
    lock_release(&planner);
    free(fft);
}
