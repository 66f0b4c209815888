// What pulse_find says when there is nothing to read, for part of a capture or all of it.
#include "dsp/biquad.h"
#include "support/pulse_wave.h"
#include "support/unit.h"
#include "vitals/variability.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

static Warnings warnings;

static Light steady_pulse(double duration_s, Random *random) {
    Heartbeats beats = heartbeats_at(66, duration_s, random);
    return pulse_light(&beats, duration_s, 0.3, random);
}

static void assert_no_reading(const Light *light) {
    Pulse pulse = pulse_of(light, &warnings);
    assert_true(isnan(pulse.heart_rate_bpm) && isnan(pulse.heart_rate_uncertainty_bpm));
    assert_int_equal(pulse.beats.count, 0);
    for (size_t i = 0; i < pulse.hr_bpm.count; i++) {
        assert_true(isnan(pulse.hr_bpm.items[i]));
    }
    assert_near(pulse.usable_pct, 0, 0);
    bool is_long = light->led[0].count >= 3 * (size_t)LIGHT_RATE_HZ;
    assert_true(warnings_have(&warnings, is_long ? WARNING_NO_PULSE : WARNING_TOO_SHORT));
    pulse_free(&pulse);
}

// The capture is 66 bpm for 60 s, and spoiled from 25 to 35 s.
static void assert_only_the_middle_is_lost(const Light *light, Quality quality) {
    Pulse pulse = pulse_of(light, &warnings);
    assert_near(pulse.heart_rate_bpm, 66, 0.5);
    // A sway of 3 % at 0.22 Hz makes steps of 2 sin(0.22 pi T) * 0.03 T / sqrt(2) RMS.
    assert_near(variability_measure(&pulse.beats, 0, 60).rmssd_ms, 22.7, 2);
    assert_int_equal(pulse_quality(&pulse, 0, 22), QUALITY_GOOD);
    assert_int_equal(pulse_quality(&pulse, 29, 31), quality);
    assert_int_equal(pulse_quality(&pulse, 38, 60), QUALITY_GOOD);
    assert_between(pulse.usable_pct, 75, 90);
    assert_true(isnan(pulse.hr_bpm.items[30]));
    assert_near(pulse.hr_bpm.items[22], 66, 1.5);
    for (size_t i = 0; i < pulse.beats.count; i++) {
        const Beat *beat = &pulse.beats.items[i];
        if (!isnan(beat->ibi_ms)) {
            assert_true(beat->time_s < 28 || beat->time_s - beat->ibi_ms / 1000 > 32);
        }
    }
    pulse_free(&pulse);
}

static void assert_one_warning(WarningCode code, const char *words) {
    assert_int_equal(warnings.count, 1);
    assert_int_equal(warnings.items[0].code, code);
    assert_non_null(strstr(warnings.items[0].message, words));
}

TEST(noise_of_any_colour_and_length_gives_no_rate) {
    Random random = {1};
    const double poles[][2] = {{0, 0}, {0.9, 0}, {0.99, 0}, {1, 0}, {0.8, 0.8}, {0.97, 0.9}};
    const size_t lengths[][2] = {{300, 100}, {500, 100}, {1000, 80}, {3000, 60}, {60000, 1}};
    for (size_t l = 0; l < COUNT_OF(lengths); l++) {
        size_t count = lengths[l][0];
        Light light = {.led_count = 1, .led = {{calloc(count, sizeof(float)), count, count}}};
        for (size_t i = 0; i < lengths[l][1] * COUNT_OF(poles); i++) {
            const double *pole = poles[i % COUNT_OF(poles)];
            coloured_noise(light.led[0].items, count, pole[0], pole[1], &random);
            assert_no_reading(&light);
        }
        light_free(&light);
    }
}

TEST(tones_outside_the_band_and_the_blips_of_a_last_bit_give_no_rate) {
    Random random = {2};
    const double tones_hz[] = {0.1, 0.25, 0.38, 4.5, 5, 6.3, 10, 18.7, 40, 49};
    Light light = steady_pulse(30, &random);
    light.led_count = 1;
    for (size_t t = 0; t <= COUNT_OF(tones_hz); t++) {
        for (size_t i = 0; i < light.led[0].count; i++) {
            double noise = random_normal(&random);
            light.led[0].items[i] =
                t < COUNT_OF(tones_hz)
                    ? sin(2 * M_PI * tones_hz[t] * i / LIGHT_RATE_HZ) + 1e-3 * noise
                    : 512 + round(0.2 * noise);
        }
        assert_no_reading(&light);
    }
    light_free(&light);
}

TEST(empty_short_constant_and_missing_captures_give_no_rate) {
    Random random = {3};
    for (int samples = 0; samples < 200; samples += 1 + samples / 4) {
        Light light = steady_pulse((double)samples / LIGHT_RATE_HZ, &random);
        assert_no_reading(&light);
        assert_false(warnings_have(&warnings, WARNING_NO_PULSE));
        light_free(&light);
    }
    const double levels[] = {0, 1, -FLT_MAX, INFINITY, NAN};
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        Light light = steady_pulse(20, &random);
        light_overwrite(&light, 0, 20, levels[i], 0, &random);
        assert_no_reading(&light);
        light_free(&light);
    }
}

TEST(a_gap_is_named_and_nothing_spans_it) {
    Random random = {4};
    Light light = steady_pulse(60, &random);
    light_overwrite(&light, 25, 35, NAN, 0, &random);
    assert_only_the_middle_is_lost(&light, QUALITY_GAP);
    assert_one_warning(WARNING_GAP, "from 25.0 to 35.0 s");
    light_free(&light);
}

TEST(a_stuck_input_is_named_as_clipped) {
    Random random = {5};
    const double levels[] = {1.02, 0.99, 0};
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        Light light = steady_pulse(60, &random);
        light_overwrite(&light, 25, 35, levels[i], 0, &random);
        assert_only_the_middle_is_lost(&light, QUALITY_CLIPPED);
        assert_one_warning(WARNING_CLIPPED, "from 25.0 to 35.0 s");
        light_free(&light);
    }
}

TEST(clipping_that_the_front_end_has_named_is_left_out_without_a_second_warning) {
    Random random = {6};
    Light light = steady_pulse(60, &random);
    assert_true(spans_add(&light.clipped, (Span){25, 35}, 0));
    assert_only_the_middle_is_lost(&light, QUALITY_CLIPPED);
    assert_int_equal(warnings.count, 0);
    light_free(&light);
}

TEST(flat_tops_give_a_rate_but_no_good_beat) {
    Random random = {7};
    Light light = steady_pulse(30, &random);
    for (size_t i = 0; i < light.led[LED_IR].count; i++) {
        light.led[LED_IR].items[i] = fmaxf(light.led[LED_IR].items[i], 0.987F);
    }
    Pulse pulse = pulse_of(&light, &warnings);
    assert_near(pulse.heart_rate_bpm, 66, 0.5);
    assert_in_range(good_beats(&pulse), 0, 1);
    assert_one_warning(WARNING_CLIPPED, "lower the gain");
    pulse_free(&pulse);
    light_free(&light);
}

TEST(the_steps_of_a_coarse_adc_are_no_clipping) {
    Random random = {8};
    for (int counts = 250; counts <= 4000; counts *= 2) {
        Light light = steady_pulse(30, &random);
        light.led_count = 1;
        for (size_t i = 0; i < light.led[0].count; i++) {
            light.led[0].items[i] = round(2.0 * counts * light.led[0].items[i]);
        }
        Pulse pulse = pulse_of(&light, &warnings);
        assert_near(pulse.heart_rate_bpm, 66, 0.5);
        assert_int_equal(warnings.count, 0);
        pulse_free(&pulse);
        light_free(&light);
    }
}

TEST(movement_is_named_and_left_out) {
    Random random = {9};
    for (int trial = 0; trial < 20; trial++) {
        Light light = steady_pulse(60, &random);
        float shake[10 * LIGHT_RATE_HZ];
        coloured_noise(shake, COUNT_OF(shake), 0, 0, &random);
        Biquad band[] = {biquad_high_pass(0.5, LIGHT_RATE_HZ), biquad_low_pass(4, LIGHT_RATE_HZ)};
        biquad_zero_phase(band, COUNT_OF(band), shake, COUNT_OF(shake));
        for (size_t i = 0; i < COUNT_OF(shake); i++) {
            double factor = exp(0.25 * shake[i] * sin(M_PI * i / (10 * LIGHT_RATE_HZ)));
            light.led[LED_RED].items[2500 + i] *= factor;
            light.led[LED_IR].items[2500 + i] *= factor;
        }
        assert_only_the_middle_is_lost(&light, QUALITY_MOTION);
        assert_one_warning(WARNING_MOTION, "keep it still");
        light_free(&light);
    }
}

TEST(a_finger_that_leaves_and_returns_is_no_pulse_in_between) {
    Random random = {10};
    const double absences[][2] = {{1, 2e-4}, {3, 2e-4}, {3, 0.02}}; // level and noise
    for (size_t i = 0; i < COUNT_OF(absences); i++) {
        Light light = steady_pulse(60, &random);
        light_overwrite(&light, 25, 35, absences[i][0], absences[i][1], &random);
        assert_only_the_middle_is_lost(&light, QUALITY_NO_PULSE);
        assert_true(warnings_have(&warnings, WARNING_NO_PULSE));
        light_free(&light);
    }
}

TEST(noise_as_large_as_the_pulse_does_not_borrow_the_rhythm_around_it) {
    Random random = {11};
    for (int trial = 0; trial < 20; trial++) {
        Light light = steady_pulse(75, &random);
        light_overwrite(&light, 25, 50, 0.99, 0.012, &random);
        Pulse pulse = pulse_of(&light, &warnings);
        for (size_t second = 29; second <= 46; second++) {
            assert_true(isnan(pulse.hr_bpm.items[second]));
        }
        pulse_free(&pulse);
        light_free(&light);
    }
}

TEST(the_end_of_a_capture_shows_a_lost_finger_within_3_s_and_a_new_one_within_5) {
    Random random = {12};
    for (int bpm = 70; bpm <= 160; bpm += 6) {
        Heartbeats beats = heartbeats_at(bpm, 30, &random);
        Light light = pulse_light(&beats, 30, 0.3, &random);
        light_overwrite(&light, 27.2, 30, 3, 2e-4, &random);
        Pulse pulse = pulse_of(&light, &warnings);
        assert_int_equal(pulse_quality(&pulse, 29.9, 30), QUALITY_NO_PULSE);
        pulse_free(&pulse);
        light_free(&light);

        light = pulse_light(&beats, 30, 0.3, &random);
        light_overwrite(&light, 0, 25.2, 3, 2e-4, &random);
        pulse = pulse_of(&light, &warnings);
        assert_near(pulse.hr_bpm.items[30], bpm, 0.05 * bpm);
        assert_int_equal(pulse_quality(&pulse, 29, 30), QUALITY_GOOD);
        pulse_free(&pulse);
        light_free(&light);
    }
}

static void assert_consistent(const Pulse *pulse, double duration_s) {
    for (size_t i = 0; i < pulse->beats.count; i++) {
        const Beat *beat = &pulse->beats.items[i];
        assert_between(beat->time_s, i > 0 ? beat[-1].time_s + 0.1 : 0, duration_s);
        assert_between(beat->foot_s, 0, beat->time_s);
        assert_between(beat->peak_s, beat->time_s, duration_s);
        if (beat->good) {
            assert_int_equal(pulse_quality(pulse, beat->time_s, beat->time_s), QUALITY_GOOD);
        }
        if (!isnan(beat->ibi_ms)) {
            assert_true(i > 0);
            assert_near(beat->ibi_ms, 1000 * (beat->time_s - beat[-1].time_s), 1e-6);
            for (size_t kind = QUALITY_MOTION; kind < QUALITY_COUNT; kind++) {
                assert_true(kind == QUALITY_CLIPPED ||
                            !spans_overlap(&pulse->bad[kind], beat[-1].time_s, beat->time_s));
            }
        }
    }
    for (size_t kind = 0; kind < QUALITY_COUNT; kind++) {
        const Span *spans = pulse->bad[kind].items;
        for (size_t i = 0; i < pulse->bad[kind].count; i++) {
            assert_between(spans[i].start_s, i > 0 ? spans[i - 1].end_s : 0, spans[i].end_s);
        }
    }
    assert_between(pulse->usable_pct, 0, 100);
}

TEST(any_mix_of_faults_leaves_a_result_that_agrees_with_itself) {
    Random random = {13};
    const double levels[] = {NAN, INFINITY, FLT_MAX, -FLT_MAX, 1e-44, 0, 0.99, 3};
    const double noises[] = {0, 0, 1e-4, 0.02, 1e37};
    for (int trial = 0; trial < 600; trial++) {
        double duration_s = random_uniform(&random, 1.9, trial % 2 ? 8 : 40);
        Heartbeats beats = heartbeats_at(random_uniform(&random, 25, 240), duration_s, &random);
        Light light = pulse_light(&beats, duration_s, 0.3, &random);
        for (uint64_t faults = random_bits(&random) % 6; faults > 0; faults--) {
            double from_s = random_uniform(&random, 0, duration_s);
            light_overwrite(&light, from_s, from_s + pow(10, random_uniform(&random, -2, 1)),
                            levels[random_bits(&random) % COUNT_OF(levels)],
                            noises[random_bits(&random) % COUNT_OF(noises)], &random);
        }
        Pulse pulse = pulse_of(&light, &warnings);
        assert_consistent(&pulse, duration_s + 0.01);
        pulse_free(&pulse);
        light_free(&light);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_of_any_colour_and_length_gives_no_rate),
        cmocka_unit_test(tones_outside_the_band_and_the_blips_of_a_last_bit_give_no_rate),
        cmocka_unit_test(empty_short_constant_and_missing_captures_give_no_rate),
        cmocka_unit_test(a_gap_is_named_and_nothing_spans_it),
        cmocka_unit_test(a_stuck_input_is_named_as_clipped),
        cmocka_unit_test(
            clipping_that_the_front_end_has_named_is_left_out_without_a_second_warning),
        cmocka_unit_test(flat_tops_give_a_rate_but_no_good_beat),
        cmocka_unit_test(the_steps_of_a_coarse_adc_are_no_clipping),
        cmocka_unit_test(movement_is_named_and_left_out),
        cmocka_unit_test(a_finger_that_leaves_and_returns_is_no_pulse_in_between),
        cmocka_unit_test(noise_as_large_as_the_pulse_does_not_borrow_the_rhythm_around_it),
        cmocka_unit_test(
            the_end_of_a_capture_shows_a_lost_finger_within_3_s_and_a_new_one_within_5),
        cmocka_unit_test(any_mix_of_faults_leaves_a_result_that_agrees_with_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
