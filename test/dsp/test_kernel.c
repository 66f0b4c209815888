#include "support/unit.h"

#include "base/random.h"
#include "dsp/frames.h"
#include "dsp/kernel.h"

enum { LONGEST = 512, STEPS = 8, SAMPLES = LONGEST + STEPS * 100 };

static double plain_dot(const float *a, const float *b, size_t length) {
    double sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += (double)a[i] * b[i];
    }
    return sum;
}

static void agrees_with_double(Kernel kernel) {
    Random random = {1};
    float samples[SAMPLES];
    float taps[2][LONGEST];
    for (size_t i = 0; i < SAMPLES; i++) {
        samples[i] = (float)random_uniform(&random, -1, 1);
        taps[i % 2][i / 2 % LONGEST] = (float)random_uniform(&random, -1, 1) / LONGEST;
    }
    for (size_t length = KERNEL_WIDTH; length <= LONGEST; length += KERNEL_WIDTH) {
        size_t step = 1 + random_bits(&random) % 99;
        float x[STEPS];
        float y[STEPS];
        kernel.mix_down(samples, step, STEPS, taps[0], taps[1], length, x, y);
        for (size_t j = 0; j < STEPS; j++) {
            assert_near(x[j], plain_dot(samples + j * step, taps[0], length), 2e-8);
            assert_near(y[j], plain_dot(samples + j * step, taps[1], length), 2e-8);
        }
        float sums[2];
        kernel.filter_pair(taps[0], samples + step, samples + 3, length, sums);
        assert_near(sums[0], plain_dot(samples + step, taps[0], length), 2e-8);
        assert_near(sums[1], plain_dot(samples + 3, taps[0], length), 2e-8);
    }
}

TEST(the_portable_kernel_agrees_with_double_precision) {
    agrees_with_double(kernel_portable());
}

TEST(the_fastest_kernel_agrees_with_double_precision) {
    agrees_with_double(kernel_fastest());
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
        cmocka_unit_test(the_portable_kernel_agrees_with_double_precision),
        cmocka_unit_test(the_fastest_kernel_agrees_with_double_precision),
        cmocka_unit_test(extremes_are_found_anywhere_for_any_number_of_channels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
