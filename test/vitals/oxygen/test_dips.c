#include "vitals/lit_finger.h"

// A corner of a course of straight lines, which is 0 before the first and stays after the last.
typedef struct {
    double time_s, fall_pct;
} Corner;

static double fall_at(double time_s, const Corner *corners, size_t count) {
    double fall_pct = 0;
    for (size_t k = 1; k < count; k++) {
        double share =
            (time_s - corners[k - 1].time_s) / (corners[k].time_s - corners[k - 1].time_s);
        fall_pct += fmin(fmax(share, 0), 1) * (corners[k].fall_pct - corners[k - 1].fall_pct);
    }
    return fall_pct;
}

static void dim(Light *light, Led led, const Corner *corners, size_t count) {
    for (size_t i = 0; i < light->led[led].count; i++) {
        light->led[led].items[i] *= 1 - fall_at(light_time_s(light, i), corners, count) / 100;
    }
}

// Deepens a pulse about the level 1, as when 110 - 25 R falls by so many points from an R of 0.6.
static void deepen(Light *light, Led led, const Corner *corners, size_t count) {
    for (size_t i = 0; i < light->led[led].count; i++) {
        double points = fall_at(light_time_s(light, i), corners, count);
        light->led[led].items[i] = pow(light->led[led].items[i], 1 + points / 25 / 0.6);
    }
}

#define COURSE(...) (Corner[]){__VA_ARGS__}, COUNT_OF(((Corner[]){__VA_ARGS__}))
#define DIM(light, led, ...) dim(light, led, COURSE(__VA_ARGS__))
#define DEEPEN(light, ...) deepen(light, LED_RED, COURSE(__VA_ARGS__))
// Both signs: each point of saturation dims red by one percent.
#define DESATURATE(light, ...) (DEEPEN(light, __VA_ARGS__), DIM(light, LED_RED, __VA_ARGS__))
#define HOLD                                                                                       \
    {90, 0}, {120, 5}, {124, 5}, {                                                                 \
        136, 0                                                                                     \
    }

static Light resting_light(void) {
    LitFinger finger = lit_finger(200);
    finger.on_baseline = 0.5;
    finger.on_height = 0.1;
    return lit_finger_light(finger);
}

TEST(a_breath_hold_is_one_dip_and_its_overshoot_none) {
    Light light = resting_light();
    DESATURATE(&light, {90, 0}, {120, 8}, {124, 8}, {134, 0}, {143, -2.5}, {165, 0});
    const Vitals *vitals = &outcome_of(light)->vitals;
    assert_near(vitals->series.items[50].trend_pct, 0, 0.15);
    assert_near(vitals->series.items[122].trend_pct, -8, 0.2);
    assert_int_equal(vitals->dips.count, 1);
    Dip dip = vitals->dips.items[0];
    assert_between(dip.start_s, 90, 97);
    assert_between(dip.nadir_s, 120, 124);
    assert_between(dip.recovered_s, 131, 135);
    assert_near(dip.depth_pct, 8, 0.3);
    assert_near(dip.spo2_fall_pct, 8, 0.8);
    assert_int_equal(dip.evidence, EVIDENCE_BOTH);
    assert_near(vitals->series.items[50].spo2_change_pct, 0, 0.2);
    assert_near(vitals->series.items[122].spo2_change_pct, -8, 0.5);
    assert_near(vitals->lowest_spo2_pct, 110 - 25 * 0.6 - 8, 0.5);
}

TEST(each_dip_is_measured_from_the_level_before_it) {
    Light light = resting_light();
    DESATURATE(&light, {20, 0}, {46, 3}, {50, 3}, {60, 0}, {120, 0}, {146, 6}, {150, 6}, {160, 0});
    DIM(&light, LED_RED, {0, 0}, {200, 2});
    const DipList *dips = &outcome_of(light)->vitals.dips;
    assert_int_equal(dips->count, 2);
    assert_near(dips->items[0].depth_pct, 3.3, 0.3);
    assert_near(dips->items[1].depth_pct, 6.3, 0.3);
}

TEST(a_dip_that_the_capture_ends_in_has_no_recovery) {
    for (int regained_pct = 0; regained_pct <= 3; regained_pct += 3) {
        Light light = resting_light();
        DESATURATE(&light, {150, 0}, {185, 5}, {190, 5}, {200, 5 - regained_pct});
        const DipList *dips = &outcome_of(light)->vitals.dips;
        assert_int_equal(dips->count, 1);
        assert_near(dips->items[0].depth_pct, 5, 0.3);
        assert_true(isnan(dips->items[0].recovered_s));
    }
}

TEST(a_short_gap_does_not_lose_the_dip) {
    Light light = resting_light();
    DESATURATE(&light, HOLD);
    for (size_t i = 12600; i < 13000; i++) {
        light.led[LED_RED].items[i] = light.led[LED_IR].items[i] = NAN;
    }
    const DipList *dips = &outcome_of(light)->vitals.dips;
    assert_int_equal(dips->count, 1);
    assert_between(dips->items[0].recovered_s, 131, 137);
}

TEST(other_falls_of_the_trend_are_no_dips) {
    static const Corner COURSES[][4] = {
        {{0, 0}, {1, 0}, {2, 0}, {3, 0}},           // steady breathing
        {{0, 0}, {100, 4}, {150, 6}, {200, 8}},     // drift
        {{0, 0}, {10, 5}, {30, 8}, {70, 9}},        // a finger settling in
        {{100, 0}, {100.5, 5}, {130, 5}, {131, 0}}, // a finger that shifts, and shifts back
        {{50, 0}, {70, 5}, {100, 5}, {200, 5}},     // a new level
    };
    for (size_t i = 0; i < COUNT_OF(COURSES); i++) {
        Light light = resting_light();
        dim(&light, LED_RED, COURSES[i], COUNT_OF(COURSES[i]));
        assert_int_equal(outcome_of(light)->vitals.dips.count, 0);
    }
}

TEST(blood_that_drains_from_the_finger_is_no_dip) {
    Light light = resting_light();
    DIM(&light, LED_IR, {90, 0}, {120, -10}, {124, -10}, {136, 0});
    DIM(&light, LED_RED, {90, 0}, {120, -6}, {124, -6}, {136, 0});
    const Vitals *vitals = &outcome_of(light)->vitals;
    assert_near(vitals->series.items[122].trend_pct, 100 * (1.06 / 1.1 - 1), 0.2);
    assert_int_equal(vitals->dips.count, 0);
}

TEST(a_fall_of_r_alone_is_a_dip) {
    Light light = resting_light();
    DEEPEN(&light, HOLD);
    const DipList *dips = &outcome_of(light)->vitals.dips;
    assert_int_equal(dips->count, 1);
    assert_int_equal(dips->items[0].evidence, EVIDENCE_PULSE);
    assert_near(dips->items[0].spo2_fall_pct, 5, 0.5);
    assert_near(dips->items[0].depth_pct, 0, 0.3);
}

TEST(a_fall_of_the_level_is_a_dip_only_where_r_is_too_noisy_to_contradict_it) {
    for (int is_noisy = 0; is_noisy < 2; is_noisy++) {
        LitFinger finger = lit_finger(200);
        Light light = lit_finger_light(finger);
        Random random = {2};
        for (size_t i = 0; is_noisy && i < light.led[LED_RED].count; i++) {
            light.led[LED_RED].items[i] += 0.02 * random_normal(&random);
        }
        DIM(&light, LED_RED, HOLD);
        const DipList *dips = &outcome_of(light)->vitals.dips;
        assert_int_equal(dips->count, is_noisy);
        assert_true(!is_noisy || (dips->items[0].evidence == EVIDENCE_LEVEL &&
                                  isnan(dips->items[0].spo2_fall_pct)));
    }
}

TEST(a_step_of_gain_is_named_and_neither_makes_nor_hides_a_dip) {
    for (int step_s = 40; step_s <= 160; step_s += 30) {
        Light light = resting_light();
        DESATURATE(&light, HOLD);
        DIM(&light, LED_RED, {step_s, 0}, {step_s + 0.01, 20});
        const Outcome *outcome = outcome_of(light);
        const Vitals *vitals = &outcome->vitals;
        assert_true(warnings_have(&outcome->warnings, WARNING_STEP));
        assert_near(vitals->oxygen.step_s, step_s, 2);
        assert_near(vitals->oxygen.step_pct, -20, 1.5);
        assert_near(vitals->series.items[190].trend_pct, 0, 1);
        assert_int_equal(vitals->dips.count, 1);
        assert_near(vitals->dips.items[0].depth_pct, 5, 1);
    }
}

TEST(a_step_of_a_sensors_offset_leaves_only_the_change_of_spo2) {
    Light light = resting_light();
    for (size_t i = 10000; i < light.led[LED_RED].count; i++) {
        light.led[LED_RED].items[i] -= 0.3F;
    }
    const Vitals *vitals = &outcome_of(light)->vitals;
    assert_true(vitals->oxygen.has_ratio_jumps && isnan(vitals->spo2_pct));
    assert_near(vitals->series.items[150].spo2_change_pct -
                    vitals->series.items[50].spo2_change_pct,
                0, 0.7);
    assert_int_equal(vitals->dips.count, 0);
}

TEST(one_led_gives_its_level_as_the_trend_and_no_dip) {
    Light light = resting_light();
    DESATURATE(&light, HOLD);
    light.led_count = 1;
    const Outcome *outcome = outcome_of(light);
    assert_near(outcome->vitals.series.items[122].trend_pct, -5, 0.3);
    assert_int_equal(outcome->vitals.dips.count, 0);
    assert_true(warnings_have(&outcome->warnings, WARNING_ONE_LED));
}

TEST(at_624_nm_a_hold_tells_swapped_leds_from_a_low_saturation) {
    VitalsOptions options = vitals_default_options();
    options.wavelengths_nm[LED_RED] = 624;
    for (int is_swapped = 0; is_swapped < 2; is_swapped++) {
        LitFinger finger = lit_finger(200);
        finger.ratio_r = is_swapped ? 1.05 : 1.6;
        Light light = lit_finger_light(finger);
        DESATURATE(&light, HOLD);
        FloatArray red = light.led[LED_RED];
        light.led[LED_RED] = light.led[is_swapped];
        light.led[is_swapped] = red;
        const Outcome *outcome = outcome_with(light, options);
        assert_int_equal(warnings_have(&outcome->warnings, WARNING_SWAPPED), is_swapped);
        assert_int_equal(outcome->vitals.dips.count, !is_swapped);
        assert_true(is_swapped ? isnan(outcome->vitals.spo2_pct) : outcome->vitals.spo2_pct < 91);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_breath_hold_is_one_dip_and_its_overshoot_none),
        cmocka_unit_test(each_dip_is_measured_from_the_level_before_it),
        cmocka_unit_test(a_dip_that_the_capture_ends_in_has_no_recovery),
        cmocka_unit_test(a_short_gap_does_not_lose_the_dip),
        cmocka_unit_test(other_falls_of_the_trend_are_no_dips),
        cmocka_unit_test(blood_that_drains_from_the_finger_is_no_dip),
        cmocka_unit_test(a_fall_of_r_alone_is_a_dip),
        cmocka_unit_test(a_fall_of_the_level_is_a_dip_only_where_r_is_too_noisy_to_contradict_it),
        cmocka_unit_test(a_step_of_gain_is_named_and_neither_makes_nor_hides_a_dip),
        cmocka_unit_test(a_step_of_a_sensors_offset_leaves_only_the_change_of_spo2),
        cmocka_unit_test(one_led_gives_its_level_as_the_trend_and_no_dip),
        cmocka_unit_test(at_624_nm_a_hold_tells_swapped_leds_from_a_low_saturation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
