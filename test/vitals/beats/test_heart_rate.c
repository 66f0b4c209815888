// The heart rate of beats whose times are given.
#include "base/random.h"
#include "support/unit.h"
#include "vitals/beats/heart_rate.h"

static Pulse pulse_with(const double *intervals_ms, size_t count, double duration_s) {
    Pulse pulse = {0};
    double time_s = 0;
    assert_true(array_push(&pulse.beats, (Beat){.ibi_ms = NAN, .good = true}));
    for (size_t i = 0; i < count; i++) {
        time_s += intervals_ms[i] / 1000;
        assert_true(
            array_push(&pulse.beats, (Beat){time_s, .ibi_ms = intervals_ms[i], .good = true}));
    }
    assert_true(heart_rate_measure(&pulse, (Span){0, duration_s}));
    return pulse;
}

// Batch means of 950 and 1050 ms have a standard error of 50 ms, which is 5 %.
TEST(the_uncertainty_is_the_standard_error_of_the_batch_means) {
    Pulse pulse = pulse_with((double[]){940, 960, 1040, 1060}, 4, 4);
    assert_near(pulse.heart_rate_bpm, 60, 1e-9);
    assert_near(pulse.heart_rate_uncertainty_bpm, 3, 1e-9);
    pulse_free(&pulse);
}

TEST(four_equal_intervals_do_not_make_a_rate_exact) {
    Pulse pulse = pulse_with((double[]){1000, 1000, 1000, 1000}, 4, 4);
    assert_between(pulse.heart_rate_uncertainty_bpm, 1, 3);
    pulse_free(&pulse);
}

// A heart at about 150 a minute, of whose beats a third make no pulse.
TEST(scattered_intervals_between_poor_beats_give_no_rate) {
    Random random = {1};
    Pulse pulse = {0};
    double time_s = 0;
    double last_s = NAN;
    while (time_s < 120) {
        if (random_uniform(&random, 0, 3) > 1) {
            Beat beat = {time_s, .ibi_ms = 1000 * (time_s - last_s), .good = pulse.beats.count % 4};
            assert_true(array_push(&pulse.beats, beat));
            last_s = time_s;
        }
        time_s += random_uniform(&random, 0.3, 0.5);
    }
    assert_true(heart_rate_measure(&pulse, (Span){0, 120}));
    assert_true(isnan(pulse.heart_rate_bpm));
    assert_int_equal(pulse.irregular.count, 1);
    pulse_free(&pulse);
}

TEST(a_second_has_a_rate_if_beats_fill_half_of_its_8_s_but_not_a_quarter) {
    Pulse pulse = pulse_with((double[]){750, 750, 750, 750, 750, 750, 750, 750}, 8, 20);
    assert_near(pulse.hr_bpm.items[6], 80, 1e-4);
    assert_true(isnan(pulse.hr_bpm.items[8]));
    pulse_free(&pulse);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_uncertainty_is_the_standard_error_of_the_batch_means),
        cmocka_unit_test(four_equal_intervals_do_not_make_a_rate_exact),
        cmocka_unit_test(scattered_intervals_between_poor_beats_give_no_rate),
        cmocka_unit_test(a_second_has_a_rate_if_beats_fill_half_of_its_8_s_but_not_a_quarter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
