#include "dsp/biquad.h"
#include "dsp/stats.h"
#include "vitals/lit_finger.h"

static Light light_with_ratio(double ratio_r) {
    LitFinger finger = lit_finger(40);
    finger.ratio_r = ratio_r;
    return lit_finger_light(finger);
}

static VitalsOptions options_with(RatioMethod ratio, double red_nm) {
    VitalsOptions options = vitals_default_options();
    options.ratio = ratio;
    options.wavelengths_nm[LED_RED] = red_nm;
    return options;
}

TEST(every_method_finds_r_whatever_the_gain_and_its_sign) {
    for (RatioMethod method = RATIO_ROBUST; method < RATIO_LOG_LEVEL; method++) {
        Light light = light_with_ratio(0.6);
        light_scale(&light, LED_RED, method % 2 ? -3 : 3, 0);
        light_scale(&light, LED_IR, method % 2 ? -4e4 : 4e4, 0);
        const Outcome *outcome = outcome_with(light, options_with(method, 660));
        assert_near(outcome->vitals.ratio_r, 0.6, 0.01);
        assert_near(outcome->vitals.spo2_pct, 95, 0.25);
        assert_near(outcome->vitals.perfusion_pct, 2, 0.1);
        assert_near(outcome->vitals.pulse.beats.items[9].ratio_r, 0.6, 0.02);
        assert_false(outcome->vitals.spo2_calibrated);
        assert_int_equal(outcome->warnings.count, 0);
    }
}

TEST(log_level_gives_the_worked_value_and_owns_up_to_its_gain) {
    Light light = light_with_ratio(0.6);
    light_scale(&light, LED_RED, 0.4657, 0);
    light_scale(&light, LED_IR, 0.1170, 0);
    VitalsOptions options = options_with(RATIO_LOG_LEVEL, 660);
    options.curve.kind = CURVE_BEER_LAMBERT;
    const Outcome *outcome = outcome_with(light, options);
    assert_near(outcome->vitals.ratio_r, 0.356, 0.001);
    assert_near(outcome->vitals.spo2_pct, 96.35, 0.05);
    assert_true(warnings_have(&outcome->warnings, WARNING_GAIN_DEPENDENT));
}

static Light shaken_light(double movement_rms) {
    Light light = lit_finger_light(lit_finger(300));
    size_t count = light.led[0].count;
    float *shake = calloc(count, sizeof *shake);
    Random random = {2};
    for (size_t i = 0; i < count; i++) {
        shake[i] = random_normal(&random);
    }
    Biquad band[] = {biquad_high_pass(0.4, LIGHT_RATE_HZ), biquad_low_pass(4, LIGHT_RATE_HZ)};
    biquad_zero_phase(band, COUNT_OF(band), shake, count);
    double scale = movement_rms / stats_deviation(shake, count);
    for (size_t i = 0; i < count; i++) {
        light.led[LED_RED].items[i] *= exp(scale * shake[i]);
        light.led[LED_IR].items[i] *= exp(scale * shake[i]);
    }
    free(shake);
    return light;
}

TEST(movement_common_to_both_leds_pulls_rms_towards_one_but_not_the_default) {
    assert_near(outcome_of(shaken_light(0.002))->vitals.ratio_r, 0.6, 0.015);
    assert_between(outcome_with(shaken_light(0.002), options_with(RATIO_RMS, 660))->vitals.ratio_r,
                   0.62, 1);
    assert_true(isnan(outcome_of(shaken_light(0.02))->vitals.ratio_r));
}

TEST(noise_does_not_pull_r_towards_one) {
    LitFinger finger = lit_finger(120);
    finger.noise = finger.depth / 6;
    assert_near(outcome_of(lit_finger_light(finger))->vitals.ratio_r, 0.6, 0.03);
}

TEST(a_clip_of_three_seconds_gives_r_in_every_second) {
    const Vitals *vitals = &outcome_of(lit_finger_light(lit_finger(3)))->vitals;
    assert_near(vitals->ratio_r, 0.6, 0.01);
    assert_int_equal(vitals->series.count, 3);
    assert_near(vitals->series.items[0].ratio_r, 0.6, 0.01);
    assert_near(vitals->series.items[2].spo2_pct, 95, 0.25);
}

TEST(nothing_is_carried_across_a_gap) {
    Light light = light_with_ratio(0.5);
    Light later = light_with_ratio(0.9);
    for (size_t i = 1900; i < light.led[0].count; i++) {
        for (Led led = 0; led < LED_COUNT; led++) {
            light.led[led].items[i] = i < 2100 ? NAN : 2 * later.led[led].items[i];
        }
    }
    light_free(&later);
    const Second *seconds = outcome_of(light)->vitals.series.items;
    assert_near(seconds[18].ratio_r, 0.5, 0.01);
    assert_near(seconds[18].level[LED_IR], 1, 0.005);
    assert_true(isnan(seconds[20].ratio_r) && isnan(seconds[20].trend_pct));
    assert_near(seconds[22].ratio_r, 0.9, 0.01);
    assert_near(seconds[22].level[LED_IR], 2, 0.01);
}

TEST(swapped_leds_are_told_from_a_low_saturation) {
    const Outcome *outcome = outcome_of(light_with_ratio(1 / 0.6));
    assert_true(warnings_have(&outcome->warnings, WARNING_SWAPPED));
    assert_true(isnan(outcome->vitals.spo2_pct));
    outcome = outcome_with(light_with_ratio(1 / 0.6), options_with(RATIO_ROBUST, 624));
    assert_true(warnings_have(&outcome->warnings, WARNING_SWAPPED));
    outcome = outcome_of(light_with_ratio(1.3));
    assert_int_equal(outcome->warnings.count, 0);
    assert_near(outcome->vitals.spo2_pct, 77.5, 0.3);
    // At 610 nm this is a healthy finger.
    outcome = outcome_with(light_with_ratio(1.9), options_with(RATIO_ROBUST, 610));
    assert_int_equal(outcome->warnings.count, 0);
}

TEST(a_reading_beyond_the_curve_is_flagged) {
    const Outcome *outcome = outcome_of(light_with_ratio(0.2));
    assert_near(outcome->vitals.spo2_pct, 100, 0);
    assert_true(warnings_have(&outcome->warnings, WARNING_OUT_OF_RANGE));
    VitalsOptions options = vitals_default_options();
    options.curve = (Curve){CURVE_LINEAR, .terms = {100, -60}};
    outcome = outcome_with(light_with_ratio(0.6), options);
    assert_near(outcome->vitals.spo2_pct, 64, 0.3);
    assert_true(warnings_have(&outcome->warnings, WARNING_OUT_OF_RANGE));
}

static void assert_withheld(Light light, WarningCode why, bool has_perfusion) {
    const Outcome *outcome = outcome_of(light);
    assert_near(outcome->vitals.pulse.heart_rate_bpm, 70, 1);
    assert_true(isnan(outcome->vitals.ratio_r) && isnan(outcome->vitals.spo2_pct));
    assert_true(isnan(outcome->vitals.series.items[20].spo2_pct));
    assert_true(has_perfusion == (outcome->vitals.perfusion_pct > 1));
    assert_true(warnings_have(&outcome->warnings, why));
}

TEST(a_missing_r_has_its_reason) {
    Light light = light_with_ratio(0.6);
    light.led_count = 1;
    assert_withheld(light, WARNING_ONE_LED, true);
    light = light_with_ratio(0.6);
    light_scale(&light, LED_RED, 50, -50);
    light_scale(&light, LED_IR, 50, -50);
    assert_withheld(light, WARNING_NO_DC, false);
    assert_withheld(light_with_ratio(0), WARNING_NO_RATIO, true);
    for (Led dark = 0; dark < LED_COUNT; dark++) {
        light = light_with_ratio(0.6);
        light_scale(&light, dark, 0, 0);
        assert_withheld(light, WARNING_NO_RATIO, true);
    }
}

TEST(no_light_at_all_is_a_result) {
    const Outcome *outcome = outcome_of((Light){.led_count = LED_COUNT});
    assert_int_equal(outcome->vitals.series.count, 0);
    assert_true(isnan(outcome->vitals.spo2_pct) && isnan(outcome->vitals.respiration_brpm));
    assert_int_not_equal(outcome->warnings.count, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_finds_r_whatever_the_gain_and_its_sign),
        cmocka_unit_test(log_level_gives_the_worked_value_and_owns_up_to_its_gain),
        cmocka_unit_test(movement_common_to_both_leds_pulls_rms_towards_one_but_not_the_default),
        cmocka_unit_test(noise_does_not_pull_r_towards_one),
        cmocka_unit_test(a_clip_of_three_seconds_gives_r_in_every_second),
        cmocka_unit_test(nothing_is_carried_across_a_gap),
        cmocka_unit_test(swapped_leds_are_told_from_a_low_saturation),
        cmocka_unit_test(a_reading_beyond_the_curve_is_flagged),
        cmocka_unit_test(a_missing_r_has_its_reason),
        cmocka_unit_test(no_light_at_all_is_a_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
