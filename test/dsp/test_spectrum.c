#include "support/unit.h"

#include "base/random.h"
#include "dsp/carrier_choice.h"
#include "dsp/stats.h"
#include "support/signals.h"

enum { LENGTH = 16384, RATE_HZ = 11025 };

typedef struct {
    double red_hz, ir_hz, mains_hz, noise;
} Bench;

// Half-wave LEDs of 0.1 and 0.2, and a lamp whose flicker has harmonics of 0.3 / k^2.
static Spectrum *spectrum_of(Bench bench) {
    static float samples[LENGTH];
    Random random = {7};
    Spectrum *spectrum = spectrum_create(LENGTH, RATE_HZ);
    for (size_t i = 0; i < LENGTH; i++) {
        double t = (double)i / RATE_HZ;
        double sample = 1 + bench.noise * random_normal(&random);
        sample += 0.1 * (tone(bench.red_hz, t) + 0.42 * tone(2 * bench.red_hz, t));
        sample += 0.2 * (tone(bench.ir_hz, t) + 0.42 * tone(2 * bench.ir_hz, t));
        for (int k = 1; k <= 9; k++) {
            sample += 0.3 / (k * k) * tone(2 * k * bench.mains_hz, t);
        }
        samples[i] = sample;
    }
    assert_true(spectrum_add(spectrum, samples, 1));
    return spectrum;
}

TEST(a_line_between_bins_has_its_frequency_and_amplitude) {
    for (int step = 0; step < 10; step++) {
        double red_hz = 489 + 2.3 * step;
        Spectrum *spectrum = spectrum_of((Bench){red_hz, 327, 60, 0});
        SpectralLine line = carrier_near(spectrum, 500, 327);
        assert_near(line.frequency_hz, red_hz, 0.002);
        assert_near(line.amplitude, 0.1, 3e-4);
        spectrum_destroy(spectrum);
    }
}

TEST(white_noise_has_its_density_and_no_carrier) {
    Spectrum *spectrum = spectrum_of((Bench){0, 0, 0, 0.01});
    float densities[20];
    for (size_t i = 0; i < COUNT_OF(densities); i++) {
        densities[i] = spectrum_noise_density(spectrum, 200 + 200.0 * i);
        assert_near(carrier_near(spectrum, 200 + 200.0 * i, 0).amplitude, 0, 0);
    }
    assert_near(stats_mean(densities, COUNT_OF(densities)) / (0.01 / sqrt(RATE_HZ / 2.0)), 1, 0.06);
    assert_int_equal(carriers_anywhere(spectrum, false, (SpectralLine[LED_COUNT]){0}), 0);
    spectrum_destroy(spectrum);
}

TEST(a_lamp_harmonic_is_no_carrier) {
    Spectrum *spectrum = spectrum_of((Bench){0, 0, 50, 1e-4});
    assert_near(carrier_near(spectrum, 500, 327).amplitude, 0, 0);
    assert_int_equal(carriers_anywhere(spectrum, false, (SpectralLine[LED_COUNT]){0}), 0);
    assert_near(mains_in(spectrum), 50, 0);
    spectrum_destroy(spectrum);
}

TEST(carriers_are_found_anywhere_among_stronger_flicker_and_their_own_harmonics) {
    Spectrum *spectrum = spectrum_of((Bench){1313, 211, 60, 1e-3});
    SpectralLine lines[LED_COUNT];
    assert_int_equal(carriers_anywhere(spectrum, false, lines), 2);
    assert_near(lines[LED_RED].frequency_hz, 1313, 0.01);
    assert_near(lines[LED_IR].frequency_hz, 211, 0.01);
    spectrum_destroy(spectrum);
}

TEST(only_50_hz_mains_lands_on_500_hz_and_the_suggestion_is_clear_of_it) {
    const double present_hz[] = {500, 327};
    double suggested_hz[LED_COUNT];
    Spectrum *spectrum = spectrum_of((Bench){500, 327, 50, 1e-3});
    assert_near(lamp_line_near(spectrum, 500).amplitude, 0.3 / 25, 0.002);
    assert_near(lamp_line_near(spectrum, 327).mains_hz, 0, 0);
    assert_true(carriers_suggest(spectrum, RATE_HZ, present_hz, suggested_hz));
    assert_between(fabs(remainder(suggested_hz[LED_RED], 50)), 20, 25);
    assert_near(suggested_hz[LED_IR], 327, 0);
    spectrum_destroy(spectrum);

    spectrum = spectrum_of((Bench){500, 327, 60, 1e-3});
    assert_near(lamp_line_near(spectrum, 500).mains_hz, 0, 0);
    assert_true(carriers_suggest(spectrum, RATE_HZ, present_hz, suggested_hz));
    assert_near(suggested_hz[LED_RED], 500, 0);
    spectrum_destroy(spectrum);
}

TEST(harmonics_collide_directly_and_as_aliases) {
    assert_int_equal(carrier_harmonic_onto(250, 505, 22050), 2);
    assert_int_equal(carrier_harmonic_onto(500, 500, 2000), 3);
    assert_int_equal(carrier_harmonic_onto(327, 500, 22050), 0);
}

TEST(the_mean_of_many_windows_has_the_noise_density_to_two_percent) {
    Random random = {8};
    Spectrum *spectrum = spectrum_create(256, 200);
    for (int window = 0; window < 400; window++) {
        float samples[256];
        for (size_t i = 0; i < COUNT_OF(samples); i++) {
            samples[i] = random_normal(&random);
        }
        assert_true(spectrum_add(spectrum, samples, 1));
    }
    assert_near(spectrum_noise_density(spectrum, 50), 1 / sqrt(200 / 2.0), 0.002);
    spectrum_destroy(spectrum);
}

// x + k x² turns tones of a and b into lines of k a b at their sum and difference.
TEST(a_square_law_mixes_the_carriers_by_its_textbook_share) {
    static float samples[LENGTH];
    for (size_t i = 0; i < LENGTH; i++) {
        double x = 0.1 * tone(500, (double)i / RATE_HZ) + 0.4 * tone(327, (double)i / RATE_HZ);
        samples[i] = x + 0.05 * x * x;
    }
    Spectrum *spectrum = spectrum_create(LENGTH, RATE_HZ);
    assert_true(spectrum_add(spectrum, samples, 1));
    assert_near(carriers_mixing_share(spectrum, carrier_near(spectrum, 500, 327),
                                      carrier_near(spectrum, 327, 500)),
                0.05 * sqrt(0.1 * 0.4), 1e-4);
    spectrum_destroy(spectrum);
}

TEST(without_a_spectrum_the_suggestion_avoids_the_lamps_of_both_mains) {
    double suggested_hz[LED_COUNT];
    assert_true(carriers_suggest(NULL, RATE_HZ, (double[]){360, 200}, suggested_hz));
    for (Led led = 0; led < LED_COUNT; led++) {
        assert_between(fabs(remainder(suggested_hz[led], 100)), CARRIER_CLEARANCE_HZ, 50);
        assert_between(fabs(remainder(suggested_hz[led], 120)), CARRIER_CLEARANCE_HZ, 60);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_between_bins_has_its_frequency_and_amplitude),
        cmocka_unit_test(white_noise_has_its_density_and_no_carrier),
        cmocka_unit_test(a_lamp_harmonic_is_no_carrier),
        cmocka_unit_test(
            carriers_are_found_anywhere_among_stronger_flicker_and_their_own_harmonics),
        cmocka_unit_test(only_50_hz_mains_lands_on_500_hz_and_the_suggestion_is_clear_of_it),
        cmocka_unit_test(harmonics_collide_directly_and_as_aliases),
        cmocka_unit_test(the_mean_of_many_windows_has_the_noise_density_to_two_percent),
        cmocka_unit_test(a_square_law_mixes_the_carriers_by_its_textbook_share),
        cmocka_unit_test(without_a_spectrum_the_suggestion_avoids_the_lamps_of_both_mains),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
