// Weak early beats, uneven rhythms and rival rates, on simulated waves whose beats are known.
#include "instrument/diagnosis/subjects.h"
#include "support/pulse_wave.h"
#include "support/unit.h"

#include <string.h>

enum { DURATION_S = 60 };

static Warnings warnings;

static Pulse diagnosed_pulse(const Light *light) {
    Pulse pulse = pulse_of(light, &warnings);
    diagnose_rhythm(&pulse, &warnings);
    return pulse;
}

static Light repeating_light(const double *intervals_s, size_t count, Random *random) {
    Heartbeats beats = heartbeats_repeating(intervals_s, count, DURATION_S);
    return pulse_light(&beats, DURATION_S, 0.1, random);
}

// A full beat every 1.6 s, and a weaker copy of it a little later: 75 beats a minute.
static Light light_with_early_beats(size_t delay_samples, double size, Random *random) {
    Light light = repeating_light((double[]){1.6}, 1, random);
    for (size_t led = 0; led < LED_COUNT; led++) {
        float *samples = light.led[led].items;
        for (size_t i = light.led[led].count; i-- > delay_samples;) {
            samples[i] += size * (samples[i - delay_samples] - 1);
        }
    }
    return light;
}

static void add_swing(FloatArray *samples, double bpm, double size, double noise, Random *random) {
    for (size_t i = 0; i < samples->count; i++) {
        samples->items[i] +=
            size * sin(2 * M_PI * bpm / 60 * i / LIGHT_RATE_HZ) + noise * random_normal(random);
    }
}

static size_t seconds_off(const Pulse *pulse, double bpm) {
    size_t count = 0;
    for (size_t i = 0; i < pulse->hr_bpm.count; i++) {
        count += fabs(pulse->hr_bpm.items[i] - bpm) > 10;
    }
    return count;
}

TEST(a_weak_early_beat_after_each_full_one_is_counted_and_named) {
    Random random = {1};
    for (size_t delay = 52; delay <= 64; delay += 6) {
        for (int tenths = 3; tenths <= 5; tenths++) {
            Light light = light_with_early_beats(delay, tenths / 10.0, &random);
            Pulse pulse = diagnosed_pulse(&light);
            assert_near(pulse.heart_rate_bpm, 75, 1.5);
            assert_true(warnings_have(&warnings, WARNING_IRREGULAR));
            pulse_free(&pulse);
            light_free(&light);
        }
    }
}

TEST(a_faint_late_wave_that_delays_no_beat_is_not_counted) {
    Random random = {8};
    Light light = repeating_light((double[]){1.1}, 1, &random);
    for (size_t led = 0; led < LED_COUNT; led++) {
        float *samples = light.led[led].items;
        for (size_t i = 36 * LIGHT_RATE_HZ; i-- > 24 * LIGHT_RATE_HZ;) {
            samples[i] += 0.25 * (samples[i - 56] - 1);
        }
    }
    Pulse pulse = diagnosed_pulse(&light);
    assert_near(pulse.heart_rate_bpm, 60 / 1.1, 0.2);
    assert_int_equal(seconds_off(&pulse, 60 / 1.1), 0);
    pulse_free(&pulse);
    light_free(&light);
}

TEST(a_run_of_beats_that_make_no_pulse_gives_no_halved_rate) {
    Random random = {2};
    double intervals_s[64];
    for (size_t i = 0; i < COUNT_OF(intervals_s); i++) {
        intervals_s[i] = i >= 20 && i < 38 ? 1.4 : 0.7;
    }
    Light light = repeating_light(intervals_s, COUNT_OF(intervals_s), &random);
    Pulse pulse = diagnosed_pulse(&light);
    assert_near(pulse.heart_rate_bpm, 60 / 0.7, 0.2);
    assert_int_equal(seconds_off(&pulse, 60 / 0.7), 0);
    assert_true(warnings_have(&warnings, WARNING_IRREGULAR));
    assert_near(pulse.usable_pct, 100 - 100 * 18 * 1.4 / DURATION_S, 6);
    pulse_free(&pulse);
    light_free(&light);
}

TEST(random_intervals_are_irregular_and_widen_the_uncertainty) {
    Random random = {3};
    double intervals_s[90];
    for (size_t i = 0; i < COUNT_OF(intervals_s); i++) {
        intervals_s[i] = random_uniform(&random, 0.5, 1.1);
    }
    Light light = repeating_light(intervals_s, COUNT_OF(intervals_s), &random);
    Pulse pulse = diagnosed_pulse(&light);
    assert_true(warnings_have(&warnings, WARNING_IRREGULAR));
    assert_between(pulse.heart_rate_uncertainty_bpm, 0.03 * 75, 0.06 * 75);
    pulse_free(&pulse);
    light_free(&light);
}

TEST(deep_breathing_and_one_early_beat_are_not_irregular) {
    Random random = {4};
    double breathing_s[10];
    double one_early_s[80];
    for (size_t i = 0; i < COUNT_OF(one_early_s); i++) {
        breathing_s[i % 10] = 0.9 + 0.2 * sin(2 * M_PI * i / 10);
        one_early_s[i] = i == 30 ? 0.5 : i == 31 ? 1.1 : 0.8;
    }
    Light lights[] = {repeating_light(breathing_s, COUNT_OF(breathing_s), &random),
                      repeating_light(one_early_s, COUNT_OF(one_early_s), &random)};
    for (size_t i = 0; i < COUNT_OF(lights); i++) {
        Pulse pulse = diagnosed_pulse(&lights[i]);
        assert_int_equal(warnings.count, 0);
        assert_near(pulse.usable_pct, 100, 0);
        pulse_free(&pulse);
        light_free(&lights[i]);
    }
}

static Light dark_light(Random *random) {
    Light light = repeating_light((double[]){1}, 1, random);
    light_overwrite(&light, 0, DURATION_S, 1, 0, random);
    return light;
}

// As from a function generator, or a pulse behind a slow filter.
TEST(a_plain_sine_has_no_rival) {
    Random random = {9};
    for (int bpm = 45; bpm <= 180; bpm += 15) {
        Light light = dark_light(&random);
        light.led_count = 1;
        add_swing(&light.led[0], bpm, 0.01, 1e-4, &random);
        Pulse pulse = diagnosed_pulse(&light);
        assert_near(pulse.heart_rate_bpm, bpm, 0.3);
        assert_int_equal(pulse.ambiguous.count, 0);
        pulse_free(&pulse);
        light_free(&light);
    }
}

TEST(two_equal_rhythms_give_no_rate_and_say_why) {
    Random random = {5};
    Light light = dark_light(&random);
    light.led_count = 1;
    add_swing(&light.led[0], 120, 0.01 / 120, 2e-5, &random);
    add_swing(&light.led[0], 165, 0.01 / 165, 2e-5, &random);
    Pulse pulse = diagnosed_pulse(&light);
    assert_true(isnan(pulse.heart_rate_bpm));
    assert_near(pulse.usable_pct, 0, 0);
    assert_non_null(strstr(warnings.items[warnings.count - 1].message, "two heart rates"));
    pulse_free(&pulse);
    light_free(&light);
}

TEST(a_blurred_rhythm_counts_unless_the_other_led_shows_another) {
    for (int red_bpm = 100; red_bpm <= 135; red_bpm += 35) {
        Random random = {6};
        Light light = dark_light(&random);
        add_swing(&light.led[LED_RED], red_bpm, 0.001, 0.002, &random);
        add_swing(&light.led[LED_IR], 135, 0.001, 0.002, &random);
        Pulse pulse = diagnosed_pulse(&light);
        if (red_bpm == 135) {
            assert_near(pulse.heart_rate_bpm, 135, 2);
        } else {
            assert_between(pulse.usable_pct, 0, 10);
        }
        pulse_free(&pulse);
        light_free(&light);
    }
}

TEST(steps_as_strong_as_the_pulse_give_the_pulse_or_nothing) {
    Random random = {7};
    for (int bpm = 110; bpm <= 140; bpm += 10) {
        Heartbeats beats = heartbeats_at(bpm, DURATION_S, &random);
        Light light = pulse_light(&beats, DURATION_S, 0.1, &random);
        light.led_count = 1;
        add_swing(&light.led[0], 84, 0.006, 0.001, &random);
        add_swing(&light.led[0], 168, 0.005, 0.001, &random);
        Pulse pulse = diagnosed_pulse(&light);
        assert_int_equal(seconds_off(&pulse, bpm), 0);
        pulse_free(&pulse);
        light_free(&light);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_weak_early_beat_after_each_full_one_is_counted_and_named),
        cmocka_unit_test(a_faint_late_wave_that_delays_no_beat_is_not_counted),
        cmocka_unit_test(a_run_of_beats_that_make_no_pulse_gives_no_halved_rate),
        cmocka_unit_test(random_intervals_are_irregular_and_widen_the_uncertainty),
        cmocka_unit_test(deep_breathing_and_one_early_beat_are_not_irregular),
        cmocka_unit_test(a_plain_sine_has_no_rival),
        cmocka_unit_test(two_equal_rhythms_give_no_rate_and_say_why),
        cmocka_unit_test(a_blurred_rhythm_counts_unless_the_other_led_shows_another),
        cmocka_unit_test(steps_as_strong_as_the_pulse_give_the_pulse_or_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
