// Each way of taking R, on a pulse so deep that their formulas give different values.
#include "support/unit.h"
#include "vitals/oxygen/ratio.h"

enum { BEATS = 15, MIDDLE = BEATS / 2, SAMPLES = (BEATS + 1) * LIGHT_RATE_HZ };

// Once a second red swings from 2.2 to 1.8 and IR from 5 to 3. Red also drifts, about the middle
// beat, which is measured. The first `bad_count` beats are not good.
static BeatDepth middle_beat(RatioMethod method, double red_drift_per_s, size_t bad_count) {
    static float red[SAMPLES];
    static float ir[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        double time_s = (double)i / LIGHT_RATE_HZ - (MIDDLE + 1);
        red[i] = 2 - 0.2 * sin(2 * M_PI * time_s) + red_drift_per_s * time_s;
        ir[i] = 4 - sin(2 * M_PI * time_s);
    }
    Beat beats[BEATS];
    for (size_t i = 0; i < BEATS; i++) {
        beats[i] = (Beat){i + 1, i + 0.75, i + 1.25, 1000, NAN, i >= bad_count};
    }
    Light light = {.led_count = LED_COUNT,
                   .led = {{red, SAMPLES, SAMPLES}, {ir, SAMPLES, SAMPLES}}};
    BeatDepth depths[BEATS];
    ratio_measure(&light, &(Pulse){.beats = {beats, BEATS, BEATS}}, method, depths);
    return depths[MIDDLE];
}

TEST(each_method_gives_the_value_of_its_formula) {
    assert_near(middle_beat(RATIO_ROBUST, 0, 0).ratio_r, (0.4 / 2) / (2.0 / 4), 0.003);
    assert_near(middle_beat(RATIO_RMS, 0, 0).ratio_r, (0.4 / 2) / (2.0 / 4), 0.003);
    assert_near(middle_beat(RATIO_MINMAX, 0, 0).ratio_r, (0.4 / 1.8) / (2.0 / 3), 1e-5);
    assert_near(middle_beat(RATIO_LOG_PEAK, 0, 0).ratio_r, log(1.8 / 2.2) / log(3.0 / 5), 1e-5);
    assert_near(middle_beat(RATIO_LOG_LEVEL, 0, 0).ratio_r, log(2) / log(4), 0.003);
    assert_near(middle_beat(RATIO_ROBUST, 0, 0).depth[LED_IR], 2.0 / 4, 0.005);
}

TEST(a_drifting_baseline_leaves_the_robust_ratio_as_it_is) {
    assert_near(middle_beat(RATIO_ROBUST, 0.2, 0).ratio_r, 0.4, 0.003);
}

TEST(a_good_beat_among_many_bad_ones_has_a_depth_but_no_ratio) {
    BeatDepth beat = middle_beat(RATIO_ROBUST, 0, MIDDLE);
    assert_true(isnan(beat.ratio_r));
    assert_near(beat.depth[LED_RED], 0.4 / 2, 0.002);
    assert_near(middle_beat(RATIO_ROBUST, 0, 3).ratio_r, 0.4, 0.003);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_method_gives_the_value_of_its_formula),
        cmocka_unit_test(a_drifting_baseline_leaves_the_robust_ratio_as_it_is),
        cmocka_unit_test(a_good_beat_among_many_bad_ones_has_a_depth_but_no_ratio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
