#include "dsp/kernel.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

float *kernel_allocate(size_t count) {
    size_t size = (count + KERNEL_WIDEST - 1) / KERNEL_WIDEST * KERNEL_WIDEST * sizeof(float);
    float *values = aligned_alloc(KERNEL_WIDEST * sizeof(float), size);
    return values != NULL ? memset(values, 0, size) : NULL;
}

// Four floats: one register of NEON or SSE, and plain arithmetic where there is neither.
typedef float Quad __attribute__((vector_size(4 * sizeof(float))));

static Quad load_quad(const float *values) {
    Quad quad;
    memcpy(&quad, values, sizeof quad);
    return quad;
}

static float sum_quad(Quad quad) {
    return (quad[0] + quad[1]) + (quad[2] + quad[3]);
}

static void portable_filter_runs(const float *taps, size_t length, const float *runs, size_t stride,
                                 size_t run_count, float *sums) {
    for (size_t run = 0; run < run_count; run += 2, runs += 2 * stride) {
        Quad partial[2][2] = {0};
        for (size_t i = 0; i < length; i += KERNEL_WIDTH) {
            for (size_t half = 0; half < 2; half++) {
                Quad tap = load_quad(taps + i + 4 * half);
                partial[0][half] += tap * load_quad(runs + i + 4 * half);
                partial[1][half] += tap * load_quad(runs + stride + i + 4 * half);
            }
        }
        sums[run] = sum_quad(partial[0][0] + partial[0][1]);
        sums[run + 1] = sum_quad(partial[1][0] + partial[1][1]);
    }
}

static void portable_mix_one(const float *samples, size_t span, const KernelCarrier *carrier,
                             size_t j) {
    size_t half = (span + 1) / 2;
    Quad x_sums = {0};
    Quad y_sums = {0};
    size_t i = 0;
    for (; i + 4 <= half; i += 4) {
        Quad early = load_quad(samples + i);
        Quad late = load_quad(samples + span - 4 - i);
        late = (Quad){late[3], late[2], late[1], late[0]};
        x_sums += (early - late) * load_quad(carrier->x_taps + i);
        y_sums += (early + late) * load_quad(carrier->y_taps + i);
    }
    carrier->x[j] = sum_quad(x_sums);
    carrier->y[j] = sum_quad(y_sums);
    for (; i < half; i++) {
        carrier->x[j] += (samples[i] - samples[span - 1 - i]) * carrier->x_taps[i];
        carrier->y[j] += (samples[i] + samples[span - 1 - i]) * carrier->y_taps[i];
    }
}

static void portable_mix_down(const float *samples, size_t step, size_t count, size_t span,
                              const KernelCarrier *carriers, size_t carrier_count) {
    for (size_t j = 0; j < count; j++) {
        for (size_t c = 0; c < carrier_count; c++) {
            portable_mix_one(samples + j * step, span, &carriers[c], j);
        }
    }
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

// Four outputs at once, of one carrier or of two, keep eight sums in flight. Always inlined, so
// that the loops over outputs unroll and the sums stay in registers.
AVX2 __attribute__((always_inline)) static inline void mix_four(const float *samples, size_t step,
                                                                size_t j, size_t span,
                                                                const KernelCarrier *carriers,
                                                                size_t carrier_count) {
    const __m256i backwards = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
    size_t outputs = 4 / carrier_count;
    __m256 x_sums[4] = {0};
    __m256 y_sums[4] = {0};
    for (size_t i = 0; 2 * i < span; i += KERNEL_WIDTH) {
#pragma GCC unroll 4
        for (size_t k = 0; k < outputs; k++) {
            const float *first = samples + (j + k) * step;
            __m256 early = load_once(first + i);
            __m256 late =
                _mm256_permutevar8x32_ps(load_once(first + span - KERNEL_WIDTH - i), backwards);
#pragma GCC unroll 2
            for (size_t c = 0; c < carrier_count; c++) {
                size_t at = c * outputs + k;
                x_sums[at] =
                    _mm256_fmadd_ps(early - late, load_once(carriers[c].x_taps + i), x_sums[at]);
                y_sums[at] =
                    _mm256_fmadd_ps(early + late, load_once(carriers[c].y_taps + i), y_sums[at]);
            }
        }
    }
    float x[4];
    float y[4];
    _mm_storeu_ps(x, sum_each(x_sums));
    _mm_storeu_ps(y, sum_each(y_sums));
    for (size_t c = 0; c < carrier_count; c++) {
        memcpy(carriers[c].x + j, x + c * outputs, outputs * sizeof(float));
        memcpy(carriers[c].y + j, y + c * outputs, outputs * sizeof(float));
    }
}

AVX2 static void avx2_mix_down(const float *samples, size_t step, size_t count, size_t span,
                               const KernelCarrier *carriers, size_t carrier_count) {
    if (span < KERNEL_WIDTH) {
        portable_mix_down(samples, step, count, span, carriers, carrier_count);
    } else if (carrier_count == 1) {
        for (size_t j = 0; j < count; j += 4) {
            mix_four(samples, step, j, span, carriers, 1);
        }
    } else {
        for (size_t j = 0; j < count; j += 2) {
            mix_four(samples, step, j, span, carriers, 2);
        }
    }
}

#define AVX512 __attribute__((target("avx512f,avx2,fma")))

AVX512 static inline void store_sums(const __m512 v[4], float *sums) {
    __m256 halves[4];
#pragma GCC unroll 4
    for (size_t k = 0; k < 4; k++) {
        halves[k] = _mm512_castps512_ps256(v[k] + _mm512_shuffle_f32x4(v[k], v[k], 0x4E));
    }
    _mm_storeu_ps(sums, sum_each(halves));
}

// Twice the registers hold four outputs of both carriers.
AVX512 __attribute__((always_inline)) static inline void mix_wide(const float *samples, size_t step,
                                                                  size_t count, size_t span,
                                                                  const KernelCarrier *carriers,
                                                                  size_t carrier_count) {
    const __m512i backwards =
        _mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    for (size_t j = 0; j < count; j += 4) {
        __m512 x_sums[2][4] = {0};
        __m512 y_sums[2][4] = {0};
        for (size_t i = 0; 2 * i < span; i += KERNEL_WIDEST) {
#pragma GCC unroll 4
            for (size_t k = 0; k < 4; k++) {
                const float *first = samples + (j + k) * step;
                __m512 early = _mm512_loadu_ps(first + i);
                __m512 late = _mm512_permutexvar_ps(
                    backwards, _mm512_loadu_ps(first + span - KERNEL_WIDEST - i));
#pragma GCC unroll 2
                for (size_t c = 0; c < carrier_count; c++) {
                    x_sums[c][k] = _mm512_fmadd_ps(
                        early - late, _mm512_loadu_ps(carriers[c].x_taps + i), x_sums[c][k]);
                    y_sums[c][k] = _mm512_fmadd_ps(
                        early + late, _mm512_loadu_ps(carriers[c].y_taps + i), y_sums[c][k]);
                }
            }
        }
#pragma GCC unroll 2
        for (size_t c = 0; c < carrier_count; c++) {
            store_sums(x_sums[c], carriers[c].x + j);
            store_sums(y_sums[c], carriers[c].y + j);
        }
    }
}

AVX512 static void avx512_mix_down(const float *samples, size_t step, size_t count, size_t span,
                                   const KernelCarrier *carriers, size_t carrier_count) {
    if (span < KERNEL_WIDEST) {
        avx2_mix_down(samples, step, count, span, carriers, carrier_count);
    } else if (carrier_count == 1) {
        mix_wide(samples, step, count, span, carriers, 1);
    } else {
        mix_wide(samples, step, count, span, carriers, 2);
    }
}

AVX2 __attribute__((always_inline)) static inline void filter_few(const float *taps, size_t length,
                                                                  const float *runs, size_t stride,
                                                                  size_t run_count, float *sums) {
    __m256 partial[8] = {0};
    for (size_t i = 0; i < length; i += KERNEL_WIDTH) {
        __m256 tap = load_once(taps + i);
#pragma GCC unroll 8
        for (size_t run = 0; run < run_count; run++) {
            partial[run] =
                _mm256_fmadd_ps(tap, _mm256_loadu_ps(runs + run * stride + i), partial[run]);
        }
    }
    float totals[8];
    _mm_storeu_ps(totals, sum_each(partial));
    _mm_storeu_ps(totals + 4, sum_each(partial + 4));
    memcpy(sums, totals, run_count * sizeof(float));
}

// As many runs as there are registers for share each load of taps.
AVX2 static void avx2_filter_runs(const float *taps, size_t length, const float *runs,
                                  size_t stride, size_t run_count, float *sums) {
    size_t run = 0;
    for (; run + 8 <= run_count; run += 8) {
        filter_few(taps, length, runs + run * stride, stride, 8, sums + run);
    }
    if (run + 4 <= run_count) {
        filter_few(taps, length, runs + run * stride, stride, 4, sums + run);
        run += 4;
    }
    if (run < run_count) {
        filter_few(taps, length, runs + run * stride, stride, 2, sums + run);
    }
}
#endif

Kernel kernel_fastest(size_t most_width) {
#if defined(__x86_64__)
    if (most_width >= KERNEL_WIDTH && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma")) {
        // The decimator waits for its loads, and gains nothing from wider registers.
        bool is_wide = most_width >= KERNEL_WIDEST && __builtin_cpu_supports("avx512f");
        return (Kernel){is_wide ? avx512_mix_down : avx2_mix_down, avx2_filter_runs};
    }
#endif
    (void)most_width;
    return (Kernel){portable_mix_down, portable_filter_runs};
}
