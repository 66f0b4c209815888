// Beats, polarity and heart rate on simulated waves whose beats are known.
#include "support/pulse_wave.h"
#include "support/unit.h"
#include "vitals/beats/slope.h"
#include "vitals/variability.h"

static Warnings warnings;

static size_t found_between(const Pulse *pulse, double from_s, double to_s) {
    return beats_before(&pulse->beats, to_s + STEEPEST_AFTER_S) -
           beats_before(&pulse->beats, from_s + STEEPEST_AFTER_S);
}

// Away from the ends, every heartbeat has one beat within the tolerance, and there is no other.
static void assert_same_beats(const Pulse *pulse, const Heartbeats *beats, double duration_s,
                              double tolerance_s) {
    size_t first = heartbeats_between(beats, -INFINITY, 1);
    size_t count = heartbeats_between(beats, 1, duration_s - 1);
    size_t found = beats_before(&pulse->beats, beats->start_s[first] - tolerance_s);
    assert_true(found + count <= pulse->beats.count);
    for (size_t i = 0; i < count; i++) {
        assert_near(pulse->beats.items[found + i].time_s,
                    beats->start_s[first + i] + STEEPEST_AFTER_S, tolerance_s);
    }
}

TEST(no_rate_from_30_to_220_is_doubled_or_halved_whatever_the_dicrotic_wave) {
    Random random = {1};
    for (int bpm = 30; bpm <= 220; bpm += 5) {
        for (int tenths = 0; tenths <= 6; tenths += 2) {
            Heartbeats beats = heartbeats_at(bpm, 30, &random);
            Light light = pulse_light(&beats, 30, tenths / 10.0, &random);
            Pulse pulse = pulse_of(&light, &warnings);
            assert_near(pulse.heart_rate_bpm, bpm, 0.01 * bpm);
            assert_same_beats(&pulse, &beats, 30, 0.06);
            assert_in_range(good_beats(&pulse), pulse.beats.count - 2, pulse.beats.count);
            assert_int_equal(warnings.count, 0);
            assert_near(pulse.usable_pct, 100, 0);
            pulse_free(&pulse);
            light_free(&light);
        }
    }
}

TEST(beats_are_timed_between_samples_and_from_the_start_of_the_capture) {
    Random random = {2};
    Heartbeats beats = heartbeats_repeating((double[]){0.8137}, 1, 30);
    Light light = pulse_light(&beats, 30, 0.3, &random);
    light.start_s = 100.25;
    Pulse pulse = pulse_of(&light, &warnings);
    assert_in_range(pulse.beats.count, 36, 37);
    assert_true(isnan(pulse.beats.items[0].ibi_ms));
    for (size_t i = 2; i + 1 < pulse.beats.count; i++) {
        const Beat *beat = &pulse.beats.items[i];
        double start_s = 100.25 + beats.start_s[i + 3];
        assert_near(beat->ibi_ms, 813.7, 2.5);
        assert_near(beat->time_s, start_s + STEEPEST_AFTER_S, 0.008);
        assert_near(beat->foot_s, start_s, 0.05);
        assert_near(beat->peak_s, start_s + 2 * STEEPEST_AFTER_S, 0.05);
    }
    assert_near(pulse.first_second_s, 101, 0);
    assert_int_equal(pulse.hr_bpm.count, 30);
    pulse_free(&pulse);
    light_free(&light);
}

TEST(a_flipped_wave_gives_the_same_beats) {
    Random random = {3};
    for (int bpm = 35; bpm < 220; bpm += 30) {
        Heartbeats beats = heartbeats_at(bpm, 20, &random);
        Light light = pulse_light(&beats, 20, 0.3, &random);
        light.led_count = 1;
        Pulse down = pulse_of(&light, &warnings);
        for (size_t i = 0; i < light.led[0].count; i++) {
            light.led[0].items[i] = 2 - light.led[0].items[i];
        }
        Pulse up = pulse_of(&light, &warnings);
        assert_int_equal(down.polarity, POLARITY_DOWN);
        assert_int_equal(up.polarity, POLARITY_UP);
        assert_int_equal(up.beats.count, down.beats.count);
        for (size_t i = 0; i < up.beats.count; i++) {
            assert_near(up.beats.items[i].time_s, down.beats.items[i].time_s, 1e-4);
        }
        pulse_free(&up);
        pulse_free(&down);
        light_free(&light);
    }
}

TEST(detected_light_falls_and_a_given_polarity_is_obeyed) {
    Random random = {4};
    Heartbeats beats = heartbeats_at(70, 20, &random);
    Light light = pulse_light(&beats, 20, 0.3, &random);
    Pulse pulse;
    Error error;
    assert_true(pulse_find(&light, POLARITY_UP, &pulse, &error));
    assert_int_equal(pulse.polarity, POLARITY_UP);
    pulse_free(&pulse);
    light.led_count = 1;
    light.is_detected = true;
    for (size_t i = 0; i < light.led[0].count; i++) {
        light.led[0].items[i] = 2 - light.led[0].items[i];
    }
    pulse = pulse_of(&light, &warnings);
    assert_int_equal(pulse.polarity, POLARITY_DOWN);
    pulse_free(&pulse);
    light_free(&light);
}

// One RC section with its corner at 2.6 Hz.
static void high_pass(FloatArray *samples) {
    double level = samples->items[0];
    for (size_t i = 0; i < samples->count; i++) {
        level += 0.15 * (samples->items[i] - level);
        samples->items[i] -= level;
    }
}

// Hobby sensors filter so hard that little of the fundamental is left. After a second section the
// wave rises and falls alike, and only the rate can be told.
TEST(a_high_passed_pulse_keeps_its_polarity_and_its_rate) {
    Random random = {14};
    for (int bpm = 50; bpm <= 110; bpm += 10) {
        Heartbeats beats = heartbeats_at(bpm, 30, &random);
        Light light = pulse_light(&beats, 30, 0.1, &random);
        light.led_count = 1;
        for (int sections = 1; sections <= 2; sections++) {
            high_pass(&light.led[0]);
            Pulse pulse = pulse_of(&light, &warnings);
            assert_true(sections == 2 || pulse.polarity == POLARITY_DOWN);
            assert_near(pulse.heart_rate_bpm, bpm, 0.01 * bpm);
            pulse_free(&pulse);
        }
        light_free(&light);
    }
}

static void assert_rhythm_is_kept(const double *intervals_s, size_t count) {
    Random random = {5};
    Heartbeats beats = heartbeats_repeating(intervals_s, count, 60);
    Light light = pulse_light(&beats, 60, 0.2, &random);
    Pulse pulse = pulse_of(&light, &warnings);
    assert_same_beats(&pulse, &beats, 60, 0.03);
    assert_near(pulse.heart_rate_bpm, heartbeats_between(&beats, 0, 60), 1.5);
    assert_int_equal(warnings.count, 0);
    pulse_free(&pulse);
    light_free(&light);
}

TEST(irregular_rhythms_stay_irregular) {
    Random random = {6};
    double intervals_s[90];
    for (size_t i = 0; i < COUNT_OF(intervals_s); i++) {
        intervals_s[i] = random_uniform(&random, 0.45, 1.15);
    }
    assert_rhythm_is_kept(intervals_s, COUNT_OF(intervals_s));
    assert_rhythm_is_kept((double[]){0.55, 1.05}, 2);
    assert_rhythm_is_kept((double[]){0.8, 0.5, 1.1}, 3);
}

TEST(a_short_run_at_twice_the_rate_is_not_halved) {
    double intervals_s[40];
    for (size_t i = 0; i < COUNT_OF(intervals_s); i++) {
        intervals_s[i] = i >= 20 && i < 28 ? 0.42 : 0.84;
    }
    assert_rhythm_is_kept(intervals_s, COUNT_OF(intervals_s));
}

TEST(a_beat_that_makes_no_pulse_spoils_neither_rate_nor_variability) {
    Random random = {7};
    double intervals_s[20];
    for (size_t i = 0; i < COUNT_OF(intervals_s); i++) {
        intervals_s[i] = i == 12 ? 1.6 : 0.8;
    }
    Heartbeats beats = heartbeats_repeating(intervals_s, COUNT_OF(intervals_s), 60);
    Light light = pulse_light(&beats, 60, 0.2, &random);
    Pulse pulse = pulse_of(&light, &warnings);
    assert_same_beats(&pulse, &beats, 60, 0.02);
    assert_near(pulse.heart_rate_bpm, 75, 0.1);
    assert_between(variability_measure(&pulse.beats, 0, 60).rmssd_ms, 0, 3);
    pulse_free(&pulse);
    light_free(&light);
}

TEST(a_click_between_two_beats_does_not_raise_the_rate) {
    Random random = {15};
    Heartbeats beats = heartbeats_repeating((double[]){0.8}, 1, 40);
    Light light = pulse_light(&beats, 40, 0.2, &random);
    double click_s = beats.start_s[28] + 0.45;
    light_overwrite(&light, click_s, click_s + 0.1, 0.94, 2e-4, &random);
    Pulse pulse = pulse_of(&light, &warnings);
    for (size_t second = 16; second <= 26; second++) {
        float bpm = pulse.hr_bpm.items[second];
        assert_true((isnan(bpm) && fabs(second - click_s) < 2) || fabsf(bpm - 75) < 1);
    }
    pulse_free(&pulse);
    light_free(&light);
}

TEST(each_second_follows_a_rising_rate_up_to_both_ends) {
    Random random = {8};
    Heartbeats beats = {0};
    for (int n = -2; n < 245; n++) { // 60 + t bpm has made n = t + t * t / 120 beats by t
        beats.start_s[beats.count++] = sqrt(3600 + 120.0 * n) - 60;
    }
    Light light = pulse_light(&beats, 120, 0.2, &random);
    Pulse pulse = pulse_of(&light, &warnings);
    assert_int_equal(pulse.hr_bpm.count, 121);
    for (size_t second = 0; second <= 120; second++) {
        assert_near(pulse.hr_bpm.items[second], 60 + second, second < 4 || second > 116 ? 3 : 0.5);
    }
    pulse_free(&pulse);
    light_free(&light);
}

TEST(the_uncertainty_is_the_standard_error_of_independent_intervals) {
    Random random = {9};
    double intervals_s[1000];
    for (size_t i = 0; i < COUNT_OF(intervals_s); i++) {
        intervals_s[i] = 1 + 0.05 * random_normal(&random);
    }
    Heartbeats beats = heartbeats_repeating(intervals_s, COUNT_OF(intervals_s), 900);
    Light light = pulse_light(&beats, 900, 0.2, &random);
    Pulse pulse = pulse_of(&light, &warnings);
    assert_near(pulse.heart_rate_uncertainty_bpm, 60 * 0.05 / sqrt(900), 0.035);
    pulse_free(&pulse);
    light_free(&light);
}

TEST(a_clip_of_three_and_a_half_seconds_gives_a_rate) {
    Random random = {10};
    for (int bpm = 60; bpm <= 200; bpm += 2) {
        Heartbeats beats = heartbeats_at(bpm, 3.5, &random);
        Light light = pulse_light(&beats, 3.5, 0.3, &random);
        Pulse pulse = pulse_of(&light, &warnings);
        assert_near(pulse.heart_rate_bpm, bpm, 0.04 * bpm);
        assert_true(good_beats(&pulse) >= 2);
        assert_int_equal(warnings.count, 0);
        pulse_free(&pulse);
        light_free(&light);
    }
}

TEST(the_rate_is_followed_through_noise_that_drowns_each_beat) {
    Random random = {11};
    Heartbeats beats = heartbeats_at(84, 90, &random);
    Light light = pulse_light(&beats, 90, 0.2, &random);
    light.led_count = 1;
    light.is_detected = true;
    for (size_t i = 0; i < light.led[0].count; i++) {
        light.led[0].items[i] += 0.008 * random_normal(&random);
    }
    Pulse pulse = pulse_of(&light, &warnings);
    assert_near(pulse.heart_rate_bpm, 84, 1);
    assert_near(found_between(&pulse, 10, 80), heartbeats_between(&beats, 10, 80), 2);
    assert_true(good_beats(&pulse) < pulse.beats.count / 4);
    assert_true(warnings_have(&warnings, WARNING_MOTION));
    pulse_free(&pulse);
    light_free(&light);
}

TEST(either_led_serves_when_the_other_is_noise_constant_or_missing) {
    Random random = {12};
    const double faults[][2] = {{1, 0.01}, {1, 0}, {NAN, 0}}; // level and noise
    for (size_t fault = 0; fault < COUNT_OF(faults); fault++) {
        for (size_t dead = 0; dead < LED_COUNT; dead++) {
            Heartbeats beats = heartbeats_at(72, 20, &random);
            Light light = pulse_light(&beats, 20, 0.3, &random);
            for (size_t i = 0; i < light.led[dead].count; i++) {
                light.led[dead].items[i] =
                    faults[fault][0] + faults[fault][1] * random_normal(&random);
            }
            Pulse pulse = pulse_of(&light, &warnings);
            assert_int_equal(pulse.clearest, dead == LED_RED ? LED_IR : LED_RED);
            assert_near(pulse.heart_rate_bpm, 72, 0.7);
            pulse_free(&pulse);
            light_free(&light);
        }
    }
}

TEST(the_units_do_not_matter) {
    const double gains[] = {1e-25, 1e-6, 1e6, 1e30};
    for (size_t g = 0; g < COUNT_OF(gains); g++) {
        Random random = {13};
        Heartbeats beats = heartbeats_at(72, 20, &random);
        Light light = pulse_light(&beats, 20, 0.3, &random);
        light.led_count = 1;
        for (size_t i = 0; i < light.led[0].count; i++) {
            light.led[0].items[i] *= gains[g];
        }
        Pulse pulse = pulse_of(&light, &warnings);
        assert_same_beats(&pulse, &beats, 20, 0.01);
        assert_int_equal(warnings.count, 0);
        pulse_free(&pulse);
        light_free(&light);
    }
}

TEST(the_slope_of_a_sine_is_its_cosine_with_no_delay) {
    float samples[20 * LIGHT_RATE_HZ];
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        samples[i] = 5 + 0.1 * sin(2 * M_PI * i / LIGHT_RATE_HZ);
    }
    Light light = {.led_count = 1, .led = {{samples, .count = COUNT_OF(samples)}}};
    Slope slope;
    assert_true(slope_take(&light, LED_RED, &(SpanList){0}, POLARITY_UP, &slope));
    for (size_t i = slope.count / 4; i < 3 * slope.count / 4; i++) {
        assert_near(slope.value[i], cos(2 * M_PI * slope_time_s(&slope, i)), 0.005);
    }
    slope_free(&slope);
}

TEST(a_beat_of_half_the_size_is_good_and_one_of_a_quarter_is_not) {
    for (int divisor = 2; divisor <= 4; divisor += 2) {
        Random random = {16};
        Heartbeats beats = heartbeats_repeating((double[]){1}, 1, 40);
        Light light = pulse_light(&beats, 40, 0.2, &random);
        light.led_count = 1;
        float *cycle = light.led[0].items + lround((beats.start_s[22] - 0.05) * LIGHT_RATE_HZ);
        for (size_t i = 0; i < LIGHT_RATE_HZ; i++) {
            cycle[i] = 1 + (cycle[i] - 1) / divisor;
        }
        Pulse pulse = pulse_of(&light, &warnings);
        const Beat *beat = &pulse.beats.items[beats_before(&pulse.beats, beats.start_s[22])];
        assert_near(beat->time_s, beats.start_s[22] + STEEPEST_AFTER_S, 0.03);
        assert_int_equal(beat->good, divisor == 2);
        pulse_free(&pulse);
        light_free(&light);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_rate_from_30_to_220_is_doubled_or_halved_whatever_the_dicrotic_wave),
        cmocka_unit_test(beats_are_timed_between_samples_and_from_the_start_of_the_capture),
        cmocka_unit_test(a_flipped_wave_gives_the_same_beats),
        cmocka_unit_test(detected_light_falls_and_a_given_polarity_is_obeyed),
        cmocka_unit_test(a_high_passed_pulse_keeps_its_polarity_and_its_rate),
        cmocka_unit_test(irregular_rhythms_stay_irregular),
        cmocka_unit_test(a_short_run_at_twice_the_rate_is_not_halved),
        cmocka_unit_test(a_beat_that_makes_no_pulse_spoils_neither_rate_nor_variability),
        cmocka_unit_test(a_click_between_two_beats_does_not_raise_the_rate),
        cmocka_unit_test(each_second_follows_a_rising_rate_up_to_both_ends),
        cmocka_unit_test(the_uncertainty_is_the_standard_error_of_independent_intervals),
        cmocka_unit_test(a_clip_of_three_and_a_half_seconds_gives_a_rate),
        cmocka_unit_test(the_rate_is_followed_through_noise_that_drowns_each_beat),
        cmocka_unit_test(either_led_serves_when_the_other_is_noise_constant_or_missing),
        cmocka_unit_test(the_units_do_not_matter),
        cmocka_unit_test(the_slope_of_a_sine_is_its_cosine_with_no_delay),
        cmocka_unit_test(a_beat_of_half_the_size_is_good_and_one_of_a_quarter_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
