#include "base/random.h"
#include "support/unit.h"
#include "vitals/agreement.h"

#include <stdlib.h>

enum { SECONDS = 200 };

static double course(double time_s) {
    return 97 - 8 * exp(-pow((time_s - 100) / 12, 2));
}

static Series series_of_course(void) {
    static Second seconds[SECONDS];
    for (size_t i = 0; i < SECONDS; i++) {
        seconds[i] = (Second){i, .hr_bpm = 70, .resp_brpm = NAN, .spo2_pct = course(i)};
    }
    return (Series){seconds, SECONDS, SECONDS};
}

static Agreement agreement_with(Reading *readings, size_t count, Measure measure) {
    Series series = series_of_course();
    Agreement agreement;
    assert_true(
        agreement_measure(&series, &(ReadingList){readings, count, count}, measure, &agreement));
    free(agreement.items);
    return agreement;
}

TEST(the_lag_of_an_uneven_log_is_found_and_taken_out) {
    Reading readings[80];
    Random random = {1};
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        double time_s = 15 + 2 * i + random_uniform(&random, 0, 1.5);
        readings[i] = (Reading){time_s, {NAN, course(time_s - 12) - 2, NAN}};
    }
    Agreement agreement = agreement_with(readings, COUNT_OF(readings), MEASURE_SPO2);
    assert_int_equal(agreement.count, COUNT_OF(readings));
    assert_near(agreement.lag_s, 12, 0);
    assert_near(agreement.bias, 2, 0.01);
    assert_near(agreement.upper_limit, 2, 0.02);
}

TEST(the_figures_are_bland_and_altman_s) {
    // Differences of 1, 3, -1 and 5: mean 2, variance 20 / 3, mean square 9.
    Reading readings[] = {{10, {69}}, {20, {67}}, {30, {71}}, {40, {65}}, {50, {NAN}}, {900, {60}}};
    Agreement agreement = agreement_with(readings, COUNT_OF(readings), MEASURE_HEART_RATE);
    assert_int_equal(agreement.count, 4);
    assert_near(agreement.lag_s, 0, 0);
    assert_near(agreement.bias, 2, 1e-12);
    assert_near(agreement.rms_error, 3, 1e-12);
    assert_near(agreement.lower_limit, 2 - 1.96 * sqrt(20.0 / 3), 1e-12);
    assert_near(agreement.upper_limit, 2 + 1.96 * sqrt(20.0 / 3), 1e-12);
}

TEST(too_few_pairs_give_no_figures) {
    Reading readings[] = {{10, {69, 97, 15}}, {1e300, {69, 97, 15}}, {-1e300, {69, 97, 15}}};
    Agreement one = agreement_with(readings, COUNT_OF(readings), MEASURE_HEART_RATE);
    assert_near(one.bias, 1, 0);
    assert_true(isnan(one.lower_limit));
    Agreement none = agreement_with(readings, COUNT_OF(readings), MEASURE_BREATHING);
    assert_int_equal(none.count, 0);
    assert_true(isnan(none.bias));
}

TEST(an_early_log_has_a_negative_lag_and_an_unrelated_one_has_none) {
    Reading early[150];
    Reading unrelated[COUNT_OF(early)];
    Random random = {2};
    for (size_t i = 0; i < COUNT_OF(early); i++) {
        early[i] = (Reading){35 + i, {NAN, course(35.0 + i + 7), NAN}};
        unrelated[i] = (Reading){35 + i, {NAN, 97 + random_normal(&random), NAN}};
    }
    assert_near(agreement_with(early, COUNT_OF(early), MEASURE_SPO2).lag_s, -7, 0);
    assert_near(agreement_with(unrelated, COUNT_OF(unrelated), MEASURE_SPO2).lag_s, 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lag_of_an_uneven_log_is_found_and_taken_out),
        cmocka_unit_test(the_figures_are_bland_and_altman_s),
        cmocka_unit_test(too_few_pairs_give_no_figures),
        cmocka_unit_test(an_early_log_has_a_negative_lag_and_an_unrelated_one_has_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
