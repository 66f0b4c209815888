#include "vitals/lit_finger.h"

// A corner of a course of straight lines, which is 0 before the first and stays after the last.
typedef struct {
    double time_s, fall_pct;
} Corner;

static void dim(Light *light, Led led, const Corner *corners, size_t count) {
    for (size_t i = 0; i < light->led[led].count; i++) {
        double time_s = light_time_s(light, i);
        double fall_pct = 0;
        for (size_t k = 1; k < count; k++) {
            double share =
                (time_s - corners[k - 1].time_s) / (corners[k].time_s - corners[k - 1].time_s);
            fall_pct += fmin(fmax(share, 0), 1) * (corners[k].fall_pct - corners[k - 1].fall_pct);
        }
        light->led[led].items[i] *= 1 - fall_pct / 100;
    }
}

#define DIM(light, led, ...)                                                                       \
    dim(light, led, (Corner[]){__VA_ARGS__}, COUNT_OF(((Corner[]){__VA_ARGS__})))

static Light resting_light(void) {
    LitFinger finger = lit_finger(200);
    finger.on_baseline = 0.5;
    finger.on_height = 0.1;
    return lit_finger_light(finger);
}

TEST(a_breath_hold_is_one_dip_and_its_overshoot_none) {
    Light light = resting_light();
    DIM(&light, LED_RED, {90, 0}, {120, 8}, {124, 8}, {134, 0}, {143, -2.5}, {165, 0});
    const Vitals *vitals = &outcome_of(light)->vitals;
    assert_near(vitals->series.items[50].trend_pct, 0, 0.15);
    assert_near(vitals->series.items[122].trend_pct, -8, 0.2);
    assert_int_equal(vitals->dips.count, 1);
    Dip dip = vitals->dips.items[0];
    assert_between(dip.start_s, 90, 94);
    assert_between(dip.nadir_s, 120, 124);
    assert_between(dip.recovered_s, 132, 135);
    assert_near(dip.depth_pct, 8, 0.3);
}

TEST(each_dip_is_measured_from_the_level_before_it) {
    Light light = resting_light();
    DIM(&light, LED_RED, {0, 0}, {200, 2});
    DIM(&light, LED_RED, {20, 0}, {46, 3}, {50, 3}, {60, 0}, {120, 0}, {146, 6}, {150, 6},
        {160, 0});
    const DipList *dips = &outcome_of(light)->vitals.dips;
    assert_int_equal(dips->count, 2);
    assert_near(dips->items[0].depth_pct, 3.3, 0.3);
    assert_near(dips->items[1].depth_pct, 6.3, 0.3);
}

TEST(a_dip_that_the_capture_ends_in_has_no_recovery) {
    for (int regained_pct = 0; regained_pct <= 3; regained_pct += 3) {
        Light light = resting_light();
        DIM(&light, LED_RED, {150, 0}, {185, 5}, {190, 5}, {200, 5 - regained_pct});
        const DipList *dips = &outcome_of(light)->vitals.dips;
        assert_int_equal(dips->count, 1);
        assert_near(dips->items[0].depth_pct, 5, 0.3);
        assert_true(isnan(dips->items[0].recovered_s));
    }
}

TEST(a_short_gap_does_not_lose_the_dip) {
    Light light = resting_light();
    DIM(&light, LED_RED, {90, 0}, {120, 5}, {124, 5}, {136, 0});
    for (size_t i = 12600; i < 13000; i++) {
        light.led[LED_RED].items[i] = light.led[LED_IR].items[i] = NAN;
    }
    const DipList *dips = &outcome_of(light)->vitals.dips;
    assert_int_equal(dips->count, 1);
    assert_between(dips->items[0].recovered_s, 133, 137);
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_breath_hold_is_one_dip_and_its_overshoot_none),
        cmocka_unit_test(each_dip_is_measured_from_the_level_before_it),
        cmocka_unit_test(a_dip_that_the_capture_ends_in_has_no_recovery),
        cmocka_unit_test(a_short_gap_does_not_lose_the_dip),
        cmocka_unit_test(other_falls_of_the_trend_are_no_dips),
        cmocka_unit_test(blood_that_drains_from_the_finger_is_no_dip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
