#include "dsp/kernel.h"

#include <stdlib.h>
#include <string.h>

float *kernel_allocate(size_t count) {
    size_t size = kernel_padded(count) * sizeof(float);
    float *values = aligned_alloc(KERNEL_WIDTH * sizeof(float), size);
    return values != NULL ? memset(values, 0, size) : NULL;
}

// Four floats: one register of NEON or SSE, and plain arithmetic where there is neither.
typedef float Quad __attribute__((vector_size(4 * sizeof(float))));

static Quad load_quad(const float *values) {
    Quad quad;
    memcpy(&quad, values, sizeof quad);
    return quad;
}

static void portable_filter_pair(const float *taps, const float *first, const float *second,
                                 size_t length, float sums[2]) {
    Quad partial[2][2] = {0};
    for (size_t i = 0; i < length; i += KERNEL_WIDTH) {
        for (size_t half = 0; half < 2; half++) {
            Quad tap = load_quad(taps + i + 4 * half);
            partial[0][half] += tap * load_quad(first + i + 4 * half);
            partial[1][half] += tap * load_quad(second + i + 4 * half);
        }
    }
    for (size_t k = 0; k < 2; k++) {
        Quad sum = partial[k][0] + partial[k][1];
        sums[k] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }
}

static void portable_mix_down(const float *samples, size_t step, size_t count, const float *x_taps,
                              const float *y_taps, size_t length, float *x, float *y) {
    for (size_t j = 0; j < count; j++) {
        float sums[2];
        portable_filter_pair(samples + j * step, x_taps, y_taps, length, sums);
        x[j] = sums[0];
        y[j] = sums[1];
    }
}

Kernel kernel_portable(void) {
    return (Kernel){portable_mix_down, portable_filter_pair};
}

#if defined(__x86_64__)
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))

// A load that the compiler cannot fold into each of its uses, which would make it twice.
AVX2 static inline __m256 load_once(const float *values) {
    return _mm256_castsi256_ps(_mm256_lddqu_si256((const __m256i *)values));
}

// The sum of each of four vectors.
AVX2 static inline __m128 sum_each(const __m256 v[4]) {
    __m256 halves = _mm256_hadd_ps(_mm256_hadd_ps(v[0], v[1]), _mm256_hadd_ps(v[2], v[3]));
    return _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps(halves, 1));
}

// Four outputs at once share each load of taps, and keep eight sums in flight.
AVX2 static void avx2_mix_down(const float *samples, size_t step, size_t count, const float *x_taps,
                               const float *y_taps, size_t length, float *x, float *y) {
    for (size_t j = 0; j < count; j += 4) {
        __m256 x_sums[4] = {0};
        __m256 y_sums[4] = {0};
        for (size_t i = 0; i < length; i += KERNEL_WIDTH) {
            __m256 x_tap = _mm256_loadu_ps(x_taps + i);
            __m256 y_tap = _mm256_loadu_ps(y_taps + i);
#pragma GCC unroll 4
            for (size_t k = 0; k < 4; k++) {
                __m256 sample = load_once(samples + (j + k) * step + i);
                x_sums[k] = _mm256_fmadd_ps(sample, x_tap, x_sums[k]);
                y_sums[k] = _mm256_fmadd_ps(sample, y_tap, y_sums[k]);
            }
        }
        _mm_storeu_ps(x + j, sum_each(x_sums));
        _mm_storeu_ps(y + j, sum_each(y_sums));
    }
}

AVX2 static inline void add_products(const float *taps, const float *first, const float *second,
                                     size_t at, __m256 partial[2]) {
    __m256 tap = load_once(taps + at);
    partial[0] = _mm256_fmadd_ps(tap, _mm256_loadu_ps(first + at), partial[0]);
    partial[1] = _mm256_fmadd_ps(tap, _mm256_loadu_ps(second + at), partial[1]);
}

AVX2 static void avx2_filter_pair(const float *taps, const float *first, const float *second,
                                  size_t length, float sums[2]) {
    __m256 partial[4] = {0};
    size_t i = 0;
    for (; i + 2 * KERNEL_WIDTH <= length; i += 2 * KERNEL_WIDTH) {
        add_products(taps, first, second, i, partial);
        add_products(taps, first, second, i + KERNEL_WIDTH, partial + 2);
    }
    if (i < length) {
        add_products(taps, first, second, i, partial);
    }
    __m128 total = sum_each(partial);
    sums[0] = total[0] + total[2];
    sums[1] = total[1] + total[3];
}
#endif

Kernel kernel_fastest(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return (Kernel){avx2_mix_down, avx2_filter_pair};
    }
#endif
    return kernel_portable();
}
