#include "support/unit.h"
#include "vitals/vitals.h"

#include <string.h>

enum { COUNT = 40 * LIGHT_RATE_HZ, MIDDLE = COUNT / 2 };

// A cosine that peaks in the middle comes out there as the filter's gain, if nothing delays it.
static double gain_at(double hz, double source_rate_hz, const VitalsOptions *options) {
    static float samples[COUNT];
    static float wave[COUNT];
    for (int i = 0; i < COUNT; i++) {
        samples[i] = cos(2 * M_PI * hz * (i - MIDDLE) / LIGHT_RATE_HZ);
    }
    Light light = {
        .led_count = 1, .led = {{samples, COUNT, COUNT}}, .source_rate_hz = source_rate_hz};
    vitals_shown_wave(&light, LED_RED, options, wave);
    return wave[MIDDLE];
}

TEST(the_band_halves_its_corners_and_delays_nothing) {
    VitalsOptions options = {.band_hz = {0.5, 5}};
    assert_near(gain_at(0, 100, &options), 0, 1e-4);
    assert_near(gain_at(0.5, 100, &options), 0.5, 0.005);
    assert_near(gain_at(1.6, 100, &options), 0.98, 0.005);
    assert_near(gain_at(5, 100, &options), 0.5, 0.005);
    options.band_hz[0] = 0;
    assert_near(gain_at(0, 100, &options), 1, 1e-4);
}

TEST(the_notch_follows_the_mains_to_where_sampling_put_it) {
    VitalsOptions options = {.band_hz = {0.5, 45}, .notch_hz = 60};
    assert_near(gain_at(40, 100, &options), 0, 0.001);
    assert_near(gain_at(10, 25, &options), 0, 0.001);
    assert_near(gain_at(4, 64, &options), 0, 0.001);
    assert_near(gain_at(2, 64, &options), 1, 0.03);
    assert_near(gain_at(10, 1000, &options), 1, 0.001);
}

TEST(a_notch_that_has_nothing_to_remove_says_so_and_harms_nothing) {
    VitalsOptions options = {.band_hz = {0.5, 8}, .notch_hz = 50};
    static const double RATES_HZ[] = {25, 50, 100, 1000};
    for (size_t i = 0; i < COUNT_OF(RATES_HZ); i++) {
        assert_near(gain_at(2, RATES_HZ[i], &options), 0.992, 0.002);
        char text[200];
        vitals_describe_filter(&(Light){.source_rate_hz = RATES_HZ[i]}, &options, text,
                               sizeof text);
        assert_non_null(strstr(text, "no notch is needed"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_band_halves_its_corners_and_delays_nothing),
        cmocka_unit_test(the_notch_follows_the_mains_to_where_sampling_put_it),
        cmocka_unit_test(a_notch_that_has_nothing_to_remove_says_so_and_harms_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
