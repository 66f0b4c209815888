#include "support/pulse_wave.h"
#include "vitals/breathing/fused_spectrum.h"
#include "vitals/lit_finger.h"

TEST(any_one_cue_gives_the_rate) {
    for (int cue = 0; cue < 3; cue++) {
        for (int brpm = 10; brpm <= 28; brpm += 9) {
            LitFinger finger = lit_finger(90);
            finger.brpm = brpm;
            finger.on_interval = cue == 0 ? 0.04 : 0;
            finger.on_height = cue == 1 ? 0.1 : 0;
            finger.on_baseline = cue == 2 ? 0.2 : 0;
            const Outcome *outcome = outcome_of(lit_finger_light(finger));
            assert_near(outcome->vitals.respiration_brpm, brpm, 0.3);
            assert_int_equal(outcome->warnings.count, 0);
        }
    }
}

TEST(slow_deep_breathing_and_a_child_s_are_both_read) {
    LitFinger finger = lit_finger(120);
    finger.on_height = 0.1;
    finger.brpm = 6;
    assert_near(outcome_of(lit_finger_light(finger))->vitals.respiration_brpm, 6, 0.3);
    finger.bpm = 130;
    finger.brpm = 42;
    assert_near(outcome_of(lit_finger_light(finger))->vitals.respiration_brpm, 42, 0.3);
}

TEST(the_newest_second_of_a_short_window_has_a_rate) {
    LitFinger finger = lit_finger(30);
    finger.on_height = 0.1;
    const Series *series = &outcome_of(lit_finger_light(finger))->vitals.series;
    assert_near(series->items[series->count - 1].resp_brpm, 15, 0.7);
}

TEST(a_held_breath_has_no_rate) {
    for (uint64_t seed = 1; seed <= 5; seed++) {
        LitFinger finger = lit_finger(180);
        finger.on_height = 0.1;
        finger.on_baseline = 0.15;
        finger.held = (Span){40, 130};
        finger.seed = seed;
        const Vitals *vitals = &outcome_of(lit_finger_light(finger))->vitals;
        assert_near(vitals->series.items[20].resp_brpm, 15, 0.5);
        assert_near(vitals->series.items[160].resp_brpm, 15, 0.5);
        for (size_t i = 60; i <= 110; i++) {
            assert_true(isnan(vitals->series.items[i].resp_brpm));
        }
    }
}

TEST(the_vessels_slow_waves_are_not_taken_for_breaths) {
    Light light = lit_finger_light(lit_finger(180));
    Random random = {3};
    double phase = 0;
    double per_minute = 4;
    for (size_t i = 0; i < light.led[0].count; i++) {
        phase += per_minute / 60 / LIGHT_RATE_HZ;
        if (phase >= 0.5) {
            phase -= 1;
            per_minute = random_uniform(&random, 2, 6);
        }
        double volume = sin(2 * M_PI * phase);
        light.led[LED_RED].items[i] *= 1 + 0.006 * volume;
        light.led[LED_IR].items[i] *= 1 + 0.01 * volume;
    }
    assert_near(outcome_of(light)->vitals.respiration_brpm, 15, 0.3);
}

TEST(no_breathing_and_too_few_breaths_are_said) {
    LitFinger finger = lit_finger(60);
    finger.on_interval = 0;
    size_t withheld = 0;
    for (finger.seed = 1; finger.seed <= 40; finger.seed++) {
        const Outcome *outcome = outcome_of(lit_finger_light(finger));
        bool is_withheld = isnan(outcome->vitals.respiration_brpm);
        assert_true(is_withheld == warnings_have(&outcome->warnings, WARNING_NO_BREATHING));
        withheld += is_withheld;
    }
    // Now and then a minute of random intervals does swing like breathing.
    assert_between(withheld, 32, 40);
    const Outcome *outcome = outcome_of(lit_finger_light(lit_finger(12)));
    assert_true(isnan(outcome->vitals.respiration_brpm));
    assert_true(warnings_have(&outcome->warnings, WARNING_NO_BREATHING));
}

TEST(a_capture_that_starts_late_has_its_held_breath_in_the_right_place) {
    LitFinger finger = lit_finger(180);
    finger.on_height = 0.1;
    finger.held = (Span){90, 180};
    Light light = lit_finger_light(finger);
    light.start_s = 1000;
    const Second *seconds = outcome_of(light)->vitals.series.items;
    assert_near(seconds[40].resp_brpm, 15, 0.5);
    assert_true(isnan(seconds[140].resp_brpm));
}

TEST(a_second_in_a_gap_has_no_rate) {
    LitFinger finger = lit_finger(90);
    finger.on_height = 0.1;
    Light light = lit_finger_light(finger);
    light_overwrite(&light, 44, 46, NAN, 0, &(Random){1});
    const Second *seconds = outcome_of(light)->vitals.series.items;
    assert_near(seconds[41].resp_brpm, 15, 0.5);
    assert_true(isnan(seconds[45].resp_brpm));
}

// Beats sample the breathing, so a rate also shows at the heart rate less itself.
TEST(a_slow_heart_gives_the_rate_and_not_its_alias) {
    for (int bpm = 40; bpm <= 52; bpm += 4) {
        LitFinger finger = lit_finger(120);
        finger.bpm = bpm;
        finger.brpm = 0.42 * bpm;
        finger.on_height = 0.1;
        assert_near(outcome_of(lit_finger_light(finger))->vitals.respiration_brpm, finger.brpm,
                    0.5);
    }
}

TEST(a_breath_with_a_stronger_second_harmonic_is_not_doubled) {
    LitFinger finger = lit_finger(120);
    finger.on_interval = 0;
    Light light = lit_finger_light(finger);
    for (size_t i = 0; i < light.led[0].count; i++) {
        double angle = 2 * M_PI * 12 / 60 * light_time_s(&light, i);
        light.led[LED_RED].items[i] *= 1 + 0.003 * (sin(angle) + sin(2 * angle));
        light.led[LED_IR].items[i] *= 1 + 0.005 * (sin(angle) + sin(2 * angle));
    }
    assert_near(outcome_of(light)->vitals.respiration_brpm, 12, 0.3);
}

// A beat each second, but for the two intervals around the one near 20 s. Returns the change in the
// interval cue just before that beat.
static float interval_cue(double before_ms, double after_ms) {
    Light light = lit_finger_light(lit_finger(40));
    Beat beats[38];
    double time_s = 0;
    for (size_t i = 0; i < COUNT_OF(beats); i++) {
        double ibi_ms = i == 19 ? before_ms : i == 20 ? after_ms : 1000;
        time_s += ibi_ms / 1000;
        beats[i] = (Beat){time_s, time_s - 0.1, time_s + 0.1, ibi_ms, NAN, true};
    }
    BreathingCues cues;
    assert_true(
        breathing_cues_create(&light, &(Pulse){.beats = {beats, .count = COUNT_OF(beats)}}, &cues));
    float change = cues.change[CUE_INTERVAL][(size_t)(beats[19].time_s * CUE_RATE_HZ)];
    breathing_cues_free(&cues);
    light_free(&light);
    return change;
}

TEST(the_interval_cue_follows_each_beat_but_not_a_premature_one) {
    assert_true(interval_cue(1100, 1000) > 0);
    assert_true(interval_cue(900, 1000) < 0);
    assert_near(interval_cue(600, 1400), 0, 0);
}

static double fused_peak(Cue cue, size_t bin) {
    enum { COUNT = 64 * CUE_RATE_HZ };
    float still[COUNT] = {0};
    float swinging[COUNT];
    float beat_rate_bpm[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        swinging[i] = sin(2 * M_PI * bin * i / BREATHING_FFT_LENGTH);
        beat_rate_bpm[i] = 70;
    }
    BreathingCues cues = {COUNT, .beat_rate_bpm = beat_rate_bpm};
    for (Cue each = 0; each < CUE_COUNT; each++) {
        cues.change[each] = each == cue ? swinging : still;
    }
    BreathingSpectrum spectra[2];
    assert_true(breathing_spectra(&cues, COUNT / 2, spectra, 2));
    return spectra[1].power[bin];
}

// Bins 4 and 16 are 3.75 and 15 a minute.
TEST(slow_waves_are_damped_in_the_baseline_and_usual_breathing_is_not) {
    assert_between(fused_peak(CUE_BASELINE, 4) / fused_peak(CUE_HEIGHT, 4), 0, 0.1);
    assert_between(fused_peak(CUE_BASELINE, 16) / fused_peak(CUE_HEIGHT, 16), 0.9, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_one_cue_gives_the_rate),
        cmocka_unit_test(slow_deep_breathing_and_a_child_s_are_both_read),
        cmocka_unit_test(the_newest_second_of_a_short_window_has_a_rate),
        cmocka_unit_test(a_held_breath_has_no_rate),
        cmocka_unit_test(the_vessels_slow_waves_are_not_taken_for_breaths),
        cmocka_unit_test(no_breathing_and_too_few_breaths_are_said),
        cmocka_unit_test(a_capture_that_starts_late_has_its_held_breath_in_the_right_place),
        cmocka_unit_test(a_second_in_a_gap_has_no_rate),
        cmocka_unit_test(a_slow_heart_gives_the_rate_and_not_its_alias),
        cmocka_unit_test(a_breath_with_a_stronger_second_harmonic_is_not_doubled),
        cmocka_unit_test(the_interval_cue_follows_each_beat_but_not_a_premature_one),
        cmocka_unit_test(slow_waves_are_damped_in_the_baseline_and_usual_breathing_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
