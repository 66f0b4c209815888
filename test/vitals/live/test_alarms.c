#include "support/unit.h"

#include "base/random.h"
#include "vitals/live/alarms.h"

static Second resting(void) {
    Second second = second_unknown();
    second.hr_bpm = 70;
    second.spo2_pct = 97;
    second.trend_pct = 0;
    second.quality = QUALITY_GOOD;
    return second;
}

static void keep(Alarms *alarms, Finger finger, Second second, double duration_s) {
    AlarmLimits limits = alarms_default_limits();
    for (long i = 0; i < lround(2 * duration_s); i++) {
        second.time_s = alarms->time_s + 0.5;
        alarms_update(alarms, &limits, finger, &second, 0);
    }
}

static void beat_at(Alarms *alarms, double hr_bpm, double duration_s) {
    Second second = resting();
    second.hr_bpm = hr_bpm;
    keep(alarms, FINGER_PRESENT, second, duration_s);
}

static void fall_by(Alarms *alarms, double fall, int seconds) {
    AlarmLimits limits = alarms_default_limits();
    Second second = resting();
    for (int i = 0; i < seconds; i++) {
        second.time_s = alarms->time_s + 1;
        alarms_update(alarms, &limits, FINGER_PRESENT, &second, fall);
    }
}

TEST(the_first_rate_is_judged_at_once_with_the_limits_included) {
    const double rates[] = {50, 50.4, 51, 119, 119.6, 120};
    const PulseState wanted[] = {STATE_LOW,    STATE_LOW,  STATE_NORMAL,
                                 STATE_NORMAL, STATE_HIGH, STATE_HIGH};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        Alarms alarms = {0};
        beat_at(&alarms, rates[i], 0.5);
        assert_int_equal(alarms.state, wanted[i]);
    }
}

TEST(a_brief_excursion_raises_nothing_and_a_lasting_one_does) {
    Alarms alarms = {0};
    beat_at(&alarms, 70, 10);
    beat_at(&alarms, 140, 2.5);
    beat_at(&alarms, 70, 1);
    beat_at(&alarms, 140, 2.5);
    assert_int_equal(alarms.bells, 0);
    beat_at(&alarms, 140, 1);
    assert_int_equal(alarms.state, STATE_HIGH);
    beat_at(&alarms, 110, 4);
    assert_int_equal(alarms.state, STATE_NORMAL);
    assert_int_equal(alarms.bells, 1);
}

TEST(a_rate_that_hovers_at_a_limit_rings_once) {
    Random random = {1};
    for (int limit = 50; limit <= 120; limit += 70) {
        Alarms alarms = {0};
        beat_at(&alarms, 70, 5);
        for (int i = 0; i < 300; i++) {
            beat_at(&alarms, limit + random_uniform(&random, -2, 2), 4);
        }
        assert_int_equal(alarms.bells, 1);
    }
}

TEST(an_alarm_outlasts_a_brief_want_of_a_rate) {
    Alarms alarms = {0};
    beat_at(&alarms, 140, 5);
    beat_at(&alarms, NAN, 2);
    assert_int_equal(alarms.state, STATE_UNSTEADY);
    beat_at(&alarms, 140, 1);
    assert_int_equal(alarms.state, STATE_HIGH);
    assert_int_equal(alarms.bells, 1);
}

TEST(only_a_finger_that_was_there_rings_when_it_goes) {
    Alarms alarms = {0};
    keep(&alarms, FINGER_AWAITED, second_unknown(), 5);
    assert_int_equal(alarms.state, STATE_STARTING);
    keep(&alarms, FINGER_ABSENT, second_unknown(), 5);
    assert_int_equal(alarms.bells, 0);
    beat_at(&alarms, 140, 5);
    keep(&alarms, FINGER_ABSENT, second_unknown(), 5);
    assert_int_equal(alarms.state, STATE_NO_FINGER);
    assert_false(alarms.is_on[ALARM_HIGH_RATE]);
    assert_int_equal(alarms.bells, 2);
}

TEST(spo2_alarms_under_its_limit_until_it_is_clear_of_it) {
    const double readings[] = {90, 89, 91, 92};
    const bool wanted[] = {false, true, true, false};
    Alarms alarms = {0};
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        Second second = resting();
        second.spo2_pct = readings[i];
        keep(&alarms, FINGER_PRESENT, second, 5);
        assert_int_equal(alarms.is_on[ALARM_LOW_SPO2], wanted[i]);
    }
}

TEST(a_dip_alarms_from_its_limit_until_it_is_over) {
    Alarms alarms = {0};
    fall_by(&alarms, 1.9, 20);
    assert_int_equal(alarms.bells, 0);
    fall_by(&alarms, 2, 4);
    assert_true(alarms.is_on[ALARM_FALLING_TREND]);
    fall_by(&alarms, 1, 10);
    assert_true(alarms.is_on[ALARM_FALLING_TREND]);
    fall_by(&alarms, 0, 4);
    assert_false(alarms.is_on[ALARM_FALLING_TREND]);
    assert_int_equal(alarms.bells, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_rate_is_judged_at_once_with_the_limits_included),
        cmocka_unit_test(a_brief_excursion_raises_nothing_and_a_lasting_one_does),
        cmocka_unit_test(a_rate_that_hovers_at_a_limit_rings_once),
        cmocka_unit_test(an_alarm_outlasts_a_brief_want_of_a_rate),
        cmocka_unit_test(only_a_finger_that_was_there_rings_when_it_goes),
        cmocka_unit_test(spo2_alarms_under_its_limit_until_it_is_clear_of_it),
        cmocka_unit_test(a_dip_alarms_from_its_limit_until_it_is_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
