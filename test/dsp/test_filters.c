#include "support/unit.h"

#include "base/random.h"
#include "dsp/average.h"
#include "dsp/biquad.h"
#include "dsp/resampler.h"
#include "dsp/stats.h"
#include "dsp/teaching.h"
#include "support/signals.h"

#include <stdlib.h>

TEST(noise_bandwidth_and_settling_match_the_textbook_table) {
    const double table[][3] = {{1, 0.2500, 4.61},  {2, 0.1250, 6.64},  {3, 0.0938, 8.41},
                               {4, 0.0781, 10.05}, {6, 0.0615, 13.11}, {8, 0.0524, 16.00}};
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        assert_near(poles_noise_bandwidth_hz(table[i][0], 1), table[i][1], 6e-5);
        assert_near(poles_settling_s(table[i][0], 1), table[i][2], 0.006);
    }
    assert_near(poles_noise_bandwidth_hz(2, POLES_DEFAULT_TAU_S), 13.8, 0.05);
}

TEST(the_teaching_recurrence_gives_its_first_values_as_by_hand) {
    TeachingLockin lockin = {0.25, 0.5, .order = 2};
    assert_near(cabs(teaching_step(&lockin, 9)), 0, 0);
    // A quarter cycle on, the sine is 1: the sections hold 4 and 2.
    assert_near(creal(teaching_step(&lockin, 8)), 2, 1e-12);
    // Then the cosine is -1: X decays to 2 and 2, and Y is -2 and -1.
    assert_near(cabs(teaching_step(&lockin, 4) - (2 - I)), 0, 1e-12);
}

static double teaching_leak_db(double carrier_hz, double interferer_hz) {
    TeachingLockin lockin = {carrier_hz / 22050, 0.005, .order = 2};
    double squares = 0;
    for (int i = 0; i < 2 * 22050; i++) {
        double output = cabs(teaching_step(&lockin, cos(2 * M_PI * interferer_hz * i / 22050)));
        squares += i >= 22050 ? output * output / 22050 : 0;
    }
    return 10 * log10(squares / 0.25);
}

TEST(the_two_poles_alone_leak_as_the_course_measures) {
    assert_near(teaching_leak_db(500, 327), -39, 1);
    assert_near(teaching_leak_db(327, 0), -45, 1);
    assert_near(teaching_leak_db(500, 480), -7, 0.5);
}

TEST(a_zero_phase_butterworth_halves_its_corner_and_delays_nothing) {
    float samples[2000];
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        samples[i] = i == 100 ? NAN : 3 + tone(5, i / 100.0);
    }
    Biquad section = biquad_low_pass(5, 100);
    biquad_zero_phase(&section, 1, samples, COUNT_OF(samples));
    assert_true(isnan(samples[100]) && isfinite(samples[99] + samples[101]));
    for (size_t i = 500; i < 1500; i++) {
        assert_near(samples[i], 3 + 0.5 * tone(5, i / 100.0), 1e-5);
    }
}

static FloatArray resampled(const float *samples, size_t count, double in_hz, double out_hz) {
    ResamplerDesign design = resampler_plain(in_hz, out_hz, 1);
    Resampler *resampler = resampler_create(&design);
    FloatArray output = {0};
    assert_true(resampler_process(resampler, &samples, count, &output));
    assert_true(resampler_finish(resampler, (count - 1) / in_hz, &output));
    resampler_destroy(resampler);
    return output;
}

TEST(resampling_keeps_a_pulse_and_its_times_at_any_rate) {
    static float samples[40000];
    Random random = {3};
    for (int trial = 0; trial < 40; trial++) {
        double in_hz = exp(random_uniform(&random, log(20), log(8000)));
        size_t count = 5 * in_hz;
        for (size_t i = 0; i < count; i++) {
            samples[i] = 100 + tone(3, i / in_hz);
        }
        FloatArray output = resampled(samples, count, in_hz, 100);
        assert_int_equal(output.count, 1 + (size_t)((count - 1) / in_hz * 100));
        for (size_t i = 50; i + 50 < output.count; i++) {
            assert_near(output.items[i], 100 + tone(3, i / 100.0), 0.002);
        }
        free(output.items);
    }
}

TEST(at_equal_rates_samples_and_gaps_stay_as_they_are) {
    float samples[300];
    Random random = {4};
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        samples[i] = i >= 100 && i < 120 ? NAN : random_uniform(&random, 1, 2);
    }
    FloatArray output = resampled(samples, COUNT_OF(samples), 100, 100);
    assert_int_equal(output.count, COUNT_OF(samples));
    for (size_t i = 0; i < output.count; i++) {
        assert_true(isnan(samples[i]) ? isnan(output.items[i]) : output.items[i] == samples[i]);
    }
    free(output.items);
}

TEST(the_uncertainty_of_an_average_is_the_standard_error) {
    Random random = {5};
    Average average = {0};
    for (int i = 0; i < 40000; i++) {
        average_add(&average, 3 * I + 0.2 * (random_normal(&random) + I * random_normal(&random)));
    }
    AverageResult result = average_result(&average);
    assert_near(result.uncertainty, 0.2 / 200, 0.0003);
    assert_near(result.amplitude, 3, 0.004);
    assert_near(result.phase_deg, 90, 0.1);
}

TEST(quantiles_of_a_shuffled_ramp_lie_on_the_ramp) {
    Random random = {6};
    for (size_t count = 1; count < 60; count++) {
        float values[60];
        for (size_t i = 0; i < count; i++) {
            size_t other = random_bits(&random) % (i + 1);
            values[i] = i;
            values[i] = values[other];
            values[other] = i;
        }
        double fraction = random_uniform(&random, 0, 1);
        assert_near(stats_quantile(values, count, fraction), fraction * (count - 1), 1e-9);
    }
}

TEST(noise_across_the_phasor_adds_nothing_to_the_amplitude_s_uncertainty) {
    Random random = {7};
    Average average = {0};
    for (int i = 0; i < 4000; i++) {
        average_add(&average, 3 * I + 0.2 * random_normal(&random));
    }
    assert_between(average_result(&average).uncertainty, 0, 0.01 * 0.2 / sqrt(4000));
}

TEST(the_deviation_is_that_of_a_sample) {
    const float values[] = {2, 4, 4, 4, 5, 5, 7, 9};
    assert_near(stats_mean(values, 8), 5, 0);
    assert_near(stats_deviation(values, 8), sqrt(32.0 / 7), 1e-12);
    assert_true(isnan(stats_deviation(values, 1)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_bandwidth_and_settling_match_the_textbook_table),
        cmocka_unit_test(the_teaching_recurrence_gives_its_first_values_as_by_hand),
        cmocka_unit_test(the_two_poles_alone_leak_as_the_course_measures),
        cmocka_unit_test(a_zero_phase_butterworth_halves_its_corner_and_delays_nothing),
        cmocka_unit_test(resampling_keeps_a_pulse_and_its_times_at_any_rate),
        cmocka_unit_test(at_equal_rates_samples_and_gaps_stay_as_they_are),
        cmocka_unit_test(the_uncertainty_of_an_average_is_the_standard_error),
        cmocka_unit_test(quantiles_of_a_shuffled_ramp_lie_on_the_ramp),
        cmocka_unit_test(noise_across_the_phasor_adds_nothing_to_the_amplitude_s_uncertainty),
        cmocka_unit_test(the_deviation_is_that_of_a_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
