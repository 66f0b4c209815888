#include "vitals/lit_finger.h"

TEST(any_one_cue_gives_the_rate) {
    for (int cue = 0; cue < 3; cue++) {
        for (int brpm = 10; brpm <= 28; brpm += 9) {
            LitFinger finger = lit_finger(90);
            finger.brpm = brpm;
            finger.on_interval = cue == 0 ? 0.04 : 0;
            finger.on_height = cue == 1 ? 0.1 : 0;
            finger.on_baseline = cue == 2 ? 0.2 : 0;
            const Outcome *outcome = outcome_of(lit_finger_light(finger));
            assert_near(outcome->vitals.respiration_brpm, brpm, 0.3);
            assert_int_equal(outcome->warnings.count, 0);
        }
    }
}

TEST(slow_deep_breathing_and_a_child_s_are_both_read) {
    LitFinger finger = lit_finger(120);
    finger.on_height = 0.1;
    finger.brpm = 6;
    assert_near(outcome_of(lit_finger_light(finger))->vitals.respiration_brpm, 6, 0.3);
    finger.bpm = 130;
    finger.brpm = 42;
    assert_near(outcome_of(lit_finger_light(finger))->vitals.respiration_brpm, 42, 0.3);
}

TEST(the_newest_second_of_a_short_window_has_a_rate) {
    LitFinger finger = lit_finger(30);
    finger.on_height = 0.1;
    const Series *series = &outcome_of(lit_finger_light(finger))->vitals.series;
    assert_near(series->items[series->count - 1].resp_brpm, 15, 0.7);
}

TEST(a_held_breath_has_no_rate) {
    for (uint64_t seed = 1; seed <= 5; seed++) {
        LitFinger finger = lit_finger(180);
        finger.on_height = 0.1;
        finger.on_baseline = 0.15;
        finger.held = (Span){40, 130};
        finger.seed = seed;
        const Vitals *vitals = &outcome_of(lit_finger_light(finger))->vitals;
        assert_near(vitals->series.items[20].resp_brpm, 15, 0.5);
        assert_near(vitals->series.items[160].resp_brpm, 15, 0.5);
        for (size_t i = 60; i <= 110; i++) {
            assert_true(isnan(vitals->series.items[i].resp_brpm));
        }
    }
}

TEST(the_vessels_slow_waves_are_not_taken_for_breaths) {
    Light light = lit_finger_light(lit_finger(180));
    Random random = {3};
    double phase = 0;
    double per_minute = 4;
    for (size_t i = 0; i < light.led[0].count; i++) {
        phase += per_minute / 60 / LIGHT_RATE_HZ;
        if (phase >= 0.5) {
            phase -= 1;
            per_minute = random_uniform(&random, 2, 6);
        }
        double volume = sin(2 * M_PI * phase);
        light.led[LED_RED].items[i] *= 1 + 0.006 * volume;
        light.led[LED_IR].items[i] *= 1 + 0.01 * volume;
    }
    assert_near(outcome_of(light)->vitals.respiration_brpm, 15, 0.3);
}

TEST(no_breathing_and_too_few_breaths_are_said) {
    LitFinger finger = lit_finger(60);
    finger.on_interval = 0;
    size_t withheld = 0;
    for (finger.seed = 1; finger.seed <= 40; finger.seed++) {
        const Outcome *outcome = outcome_of(lit_finger_light(finger));
        bool is_withheld = isnan(outcome->vitals.respiration_brpm);
        assert_true(is_withheld == warnings_have(&outcome->warnings, WARNING_NO_BREATHING));
        withheld += is_withheld;
    }
    // Now and then a minute of random intervals does swing like breathing.
    assert_between(withheld, 32, 40);
    const Outcome *outcome = outcome_of(lit_finger_light(lit_finger(12)));
    assert_true(isnan(outcome->vitals.respiration_brpm));
    assert_true(warnings_have(&outcome->warnings, WARNING_NO_BREATHING));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_one_cue_gives_the_rate),
        cmocka_unit_test(slow_deep_breathing_and_a_child_s_are_both_read),
        cmocka_unit_test(the_newest_second_of_a_short_window_has_a_rate),
        cmocka_unit_test(a_held_breath_has_no_rate),
        cmocka_unit_test(the_vessels_slow_waves_are_not_taken_for_breaths),
        cmocka_unit_test(no_breathing_and_too_few_breaths_are_said),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
