#include "support/unit.h"

#include "base/array.h"
#include "base/random.h"
#include "instrument/monitor/probe.h"

#include <stdlib.h>

enum { RATE_HZ = 22050 };

typedef double Signal(double time_s);

static double tone(double frequency_hz, double time_s) {
    return sin(2 * M_PI * frequency_hz * time_s);
}

// Up to 0.1 s more of a signal, with noise.
static void feed(Probe *probe, Signal *signal, Random *random) {
    float samples[RATE_HZ / 10];
    size_t count = 1 + random_bits(random) % COUNT_OF(samples);
    for (size_t i = 0; i < count; i++) {
        double time_s = (double)(strip_end(&probe->samples) + (int64_t)i) / RATE_HZ;
        samples[i] = (float)(signal(time_s) + 0.02 * random_normal(random));
    }
    probe_add(probe, samples, count, 1);
}

// The two carriers take turns at being the stronger.
static double rival_tones(double time_s) {
    return 1 + 0.3 * (1 + 0.2 * cos(2 * time_s)) * tone(500.3, time_s) + 0.3 * tone(327, time_s) +
           0.15 * tone(120, time_s);
}

static double strong_third_harmonic(double time_s) {
    return 0.5 * tone(166, time_s) + tone(498, time_s);
}

static double only_a_pulse(double time_s) {
    return 2 + tone(1.2, time_s);
}

TEST(a_strip_keeps_its_newest_samples_under_their_own_numbers) {
    Strip strip;
    assert_true(strip_init(&strip, 10));
    for (int i = 0; i < 100; i += 2) {
        strip_append(&strip, (float[]){i, -1, i == 94 ? NAN : i + 1.0F}, 2, 2);
    }
    assert_int_equal(strip_end(&strip), 100);
    assert_near(strip_between(&strip, 90.25), 90.25, 0);
    assert_near(strip_between(&strip, 99), 99, 0);
    assert_true(isnan(strip_between(&strip, 99.5)) && isnan(strip_between(&strip, 50)));
    assert_near(strip_range(&strip, 93, 200).low, 93, 0);
    assert_near(strip_range(&strip, 93, 200).high, 99, 0);
    assert_near(strip_mean(&strip, 94, 97), 95, 0);
    assert_true(isnan(strip_range(&strip, -5, 20).low));
    free(strip.values);
}

TEST(every_sweep_starts_as_one_tone_rises_despite_a_rival_flicker_and_noise) {
    Probe probe;
    Random random = {3};
    assert_true(probe_init(&probe, RATE_HZ, 1));
    while (strip_end(&probe.samples) < 8 * RATE_HZ) {
        feed(&probe, rival_tones, &random);
        if (strip_end(&probe.samples) > RATE_HZ) {
            assert_near(probe_tone_hz(&probe), 500.3, 0.05);
            double first = probe_trigger(&probe, probe.tone_hz, 0.01);
            assert_near(remainder(first / RATE_HZ * 500.3, 1), 0, 0.01);
            assert_between((strip_end(&probe.samples) - 1 - first) / RATE_HZ, 0.01, 0.03);
        }
    }
    probe_free(&probe);
}

TEST(the_tone_is_the_fundamental_and_never_a_pulse) {
    Signal *const signals[] = {strong_third_harmonic, only_a_pulse};
    const double wanted_hz[] = {166, 0};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        Probe probe;
        Random random = {4};
        assert_true(probe_init(&probe, RATE_HZ, 1));
        while (strip_end(&probe.samples) < 2 * RATE_HZ) {
            feed(&probe, signals[i], &random);
        }
        assert_near(probe_tone_hz(&probe), wanted_hz[i], 0.05);
        probe_free(&probe);
    }
}

TEST(the_outline_of_an_input_slower_than_itself_has_no_holes) {
    Probe probe;
    assert_true(probe_init(&probe, 25, 1));
    for (int i = 0; i < 50; i++) {
        probe_add(&probe, &(float){i}, 1, 1);
    }
    assert_int_equal(strip_end(&probe.lowest), 200);
    for (int step = 0; step < 200; step++) {
        assert_near(strip_between(&probe.highest, step), floor(step / 4.0), 0);
    }
    assert_near(probe_range(&probe, 1).low, 25, 0);
    probe_free(&probe);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_strip_keeps_its_newest_samples_under_their_own_numbers),
        cmocka_unit_test(every_sweep_starts_as_one_tone_rises_despite_a_rival_flicker_and_noise),
        cmocka_unit_test(the_tone_is_the_fundamental_and_never_a_pulse),
        cmocka_unit_test(the_outline_of_an_input_slower_than_itself_has_no_holes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
