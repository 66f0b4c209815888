#include "support/unit.h"

#include "base/random.h"
#include "dsp/frames.h"
#include "dsp/kernel.h"

#include <string.h>

enum { LONGEST = 512, STEPS = 8, SAMPLES = LONGEST + STEPS * 100 };

static double plain_dot(const float *a, const float *b, size_t length) {
    double sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += (double)a[i] * b[i];
    }
    return sum;
}

// The whole filter that a first half stands for.
static void unfold(const float *half, size_t span, float sign, float *taps) {
    memset(taps, 0, span * sizeof *taps);
    for (size_t i = 0; 2 * i < span; i++) {
        taps[i] += half[i];
        taps[span - 1 - i] += sign * half[i];
    }
}

static void mixes_as_double_does(Kernel kernel, const float *samples, size_t span, Random *random) {
    float halves[4][LONGEST / 2 + KERNEL_WIDEST] = {0};
    for (size_t i = 0; i < (span + 1) / 2 * 4; i++) {
        halves[i % 4][i / 4] = (float)random_uniform(random, -1, 1) / LONGEST;
    }
    size_t step = 1 + random_bits(random) % 99;
    size_t carrier_count = 1 + random_bits(random) % 2;
    float outputs[4][STEPS];
    KernelCarrier carriers[] = {{halves[0], halves[1], outputs[0], outputs[1]},
                                {halves[2], halves[3], outputs[2], outputs[3]}};
    kernel.mix_down(samples, step, STEPS, span, carriers, carrier_count);
    for (size_t i = 0; i < 2 * carrier_count; i++) {
        float taps[LONGEST];
        unfold(halves[i], span, i % 2 == 0 ? -1 : 1, taps);
        for (size_t j = 0; j < STEPS; j++) {
            assert_near(outputs[i][j], plain_dot(samples + j * step, taps, span), 2e-8);
        }
    }
}

static void agrees_with_double(Kernel kernel) {
    Random random = {1};
    float samples[SAMPLES];
    float taps[LONGEST];
    for (size_t i = 0; i < SAMPLES; i++) {
        samples[i] = (float)random_uniform(&random, -1, 1);
        taps[i % LONGEST] = (float)random_uniform(&random, -1, 1) / LONGEST;
    }
    for (size_t span = 1; span <= LONGEST; span++) {
        mixes_as_double_does(kernel, samples, span, &random);
    }
    for (size_t length = KERNEL_WIDTH; length <= LONGEST; length += KERNEL_WIDTH) {
        float sums[16];
        size_t run_count = 2 + 2 * (length / KERNEL_WIDTH % 8);
        size_t stride = 1 + random_bits(&random) % 50;
        kernel.filter_runs(taps, length, samples + 3, stride, run_count, sums);
        for (size_t run = 0; run < run_count; run++) {
            assert_near(sums[run], plain_dot(samples + 3 + run * stride, taps, length), 2e-8);
        }
    }
}

TEST(each_kernel_agrees_with_double_precision) {
    for (size_t width = 4; width <= KERNEL_WIDEST; width *= 2) {
        agrees_with_double(kernel_fastest(width));
    }
}

TEST(extremes_are_found_anywhere_for_any_number_of_channels) {
    Random random = {2};
    for (int trial = 0; trial < 300; trial++) {
        size_t channel_count = 1 + random_bits(&random) % 8;
        size_t count = 3 + random_bits(&random) % 90;
        size_t channel = random_bits(&random) % channel_count;
        size_t at = random_bits(&random) % count;
        float frames[SAMPLES] = {0};
        frames[at * channel_count + channel] = 7;
        frames[(at + 1) % count * channel_count + channel] = -3;
        frames[(at + 2) % count * channel_count + channel] = NAN;
        Extremes extremes[8];
        frames_extremes(frames, channel_count, count, extremes);
        for (size_t i = 0; i < channel_count; i++) {
            assert_near(extremes[i].high, i == channel ? 7 : 0, 0);
            assert_near(extremes[i].low, i == channel ? -3 : 0, 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kernel_agrees_with_double_precision),
        cmocka_unit_test(extremes_are_found_anywhere_for_any_number_of_channels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
