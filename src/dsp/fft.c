#include "dsp/fft.h"

#include "base/os/lock.h"

#include <fftw3.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// Planning costs as much as a dozen transforms, and the next caller often wants the same length. So
// the last one to be destroyed is kept, unless it is longer than this.
enum { LONGEST_KEPT = 65536 };

struct Fft {
    size_t length;
    float *input;
    float complex *bins;
    fftwf_plan plan;
};

// Of FFTW's calls only fftwf_execute is thread-safe.
static Lock planner;
static Fft *kept;

static void discard(Fft *fft) {
    if (fft == NULL) {
        return;
    }
    if (fft->plan != NULL) {
        fftwf_destroy_plan(fft->plan);
    }
    fftwf_free(fft->input);
    fftwf_free(fft->bins);
    free(fft);
}

static Fft *plan(size_t length) {
    Fft *fft = length > 0 && length <= INT_MAX ? calloc(1, sizeof *fft) : NULL;
    if (fft == NULL) {
        return NULL;
    }
    fft->length = length;
    fft->input = fftwf_alloc_real(length);
    fft->bins = fftwf_alloc_complex(length / 2 + 1);
    if (fft->input != NULL && fft->bins != NULL) {
        // An estimated plan is made at once, and gives the same bits on every run.
        fft->plan = fftwf_plan_dft_r2c_1d((int)length, fft->input, fft->bins, FFTW_ESTIMATE);
    }
    if (fft->plan == NULL) {
        discard(fft);
        return NULL;
    }
    return fft;
}

Fft *fft_create(size_t length) {
    lock_take(&planner, INFINITY);
    Fft *fft = kept != NULL && kept->length == length ? kept : plan(length);
    kept = fft == kept ? NULL : kept;
    lock_release(&planner);
    if (fft != NULL) {
        memset(fft->input, 0, length * sizeof *fft->input);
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
    bool is_kept = fft->length <= LONGEST_KEPT;
    discard(is_kept ? kept : fft);
    kept = is_kept ? fft : kept;
    lock_release(&planner);
}
