#include "support/unit.h"

#include "base/array.h"
#include "base/random.h"
#include "devices/drive_wave.h"
#include "instrument/capture.h"

#include <stdlib.h>
#include <string.h>

enum { RATE_HZ = 44100 };

static float frames[2 * RATE_HZ];
static Error error;

static DriveWave wave_of(DriveOptions options) {
    DriveWave wave = drive_wave_plan(&options);
    assert_true(drive_wave_set_rate(&wave, RATE_HZ, &error));
    return wave;
}

TEST(the_phase_runs_on_over_blocks_of_any_size_for_five_minutes) {
    DriveWave wave = wave_of((DriveOptions){.carriers_hz = {500, 327.3}, .level = 0.5});
    Random random = {5};
    for (uint64_t done = 0; done < 300 * RATE_HZ;) {
        size_t count = 1 + random_bits(&random) % 8000;
        assert_true(drive_wave_fill(&wave, frames, count, 2, false));
        if (done > wave.fade_frames) {
            assert_near(frames[0], 0.5 * sin(2 * M_PI * 500 * (double)done / RATE_HZ), 1e-7);
            assert_near(frames[1], 0.5 * sin(2 * M_PI * 327.3 * (double)done / RATE_HZ), 1e-7);
        }
        done += count;
    }
}

TEST(each_tone_glides_to_its_knob) {
    DriveKnobs knobs = {{0.8, 0.8}};
    // A quarter of a cycle is two frames.
    DriveWave wave =
        wave_of((DriveOptions){.carriers_hz = {RATE_HZ / 8.0, RATE_HZ / 8.0}, .knobs = &knobs});
    drive_wave_fill(&wave, frames, 8000, 2, false);
    knobs.level[LED_RED] = 0;
    knobs.level[LED_IR] = 1;
    drive_wave_fill(&wave, frames, 8000, 2, false);
    assert_near(frames[2 * 2], 0.8, 0.002);
    assert_between(frames[2 * 802], 0.3, 0.5);
    assert_near(frames[2 * 4002], 0, 0);
    assert_near(frames[2 * 4002 + 1], 1, 1e-6);
}

TEST(it_fades_in_and_out_without_a_step_and_leaves_an_unused_side_silent) {
    // The second ends in the middle of the fade in.
    static const size_t ENDINGS[] = {RATE_HZ / 4, 1000};
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        DriveWave wave = wave_of((DriveOptions){.carriers_hz = {5}, .level = 1});
        size_t count = ENDINGS[i] + wave.fade_frames;
        assert_true(drive_wave_fill(&wave, frames, ENDINGS[i], 2, false));
        assert_false(drive_wave_fill(&wave, frames + 2 * ENDINGS[i], wave.fade_frames, 2, true));
        assert_true(frames[0] == 0 && frames[2 * count - 2] == 0);
        assert_between(frames[2 * ENDINGS[i]], 0.2, 1);
        for (size_t n = 1; n < count; n++) {
            assert_near(frames[2 * n], frames[2 * n - 2], 0.0015);
            assert_near(frames[2 * n + 1], 0, 0);
        }
    }
}

TEST(each_led_is_lit_in_its_slot_for_a_tenth_of_the_time) {
    SlotPattern slots = {1100, 10, {4, 9}};
    DriveWave wave = wave_of((DriveOptions){.slots = slots, .level = 1});
    drive_wave_fill(&wave, frames, RATE_HZ, 2, false);
    drive_wave_fill(&wave, frames, RATE_HZ, 2, false);
    for (size_t led = 0; led < LED_COUNT; led++) {
        for (size_t slot = 0; slot < 1100; slot++) {
            size_t middle = (size_t)(((double)slot + 0.5) * RATE_HZ / 1100);
            assert_near(frames[2 * middle + led], slot % 10 == slots.lit[led] ? 1 : -1, 1e-6);
        }
        double lit = 0;
        for (size_t n = 0; n < RATE_HZ; n++) {
            lit += (frames[2 * n + led] + 1) / 2;
        }
        assert_near(lit, RATE_HZ / 10.0, 1e-3);
    }
}

TEST(a_slow_board_is_offered_carriers_that_it_can_carry) {
    assert_true(capture_check_rate((double[]){500, 327}, 4000, &error));
    assert_false(capture_check_rate((double[]){500, 327}, 1000, &error));
    char *rest = strstr(error.message, "--carriers ");
    assert_non_null(rest);
    double red_hz = strtod(rest + strlen("--carriers "), &rest);
    double ir_hz = strtod(rest + 1, NULL);
    assert_true(capture_check_rate((double[]){red_hz, ir_hz}, 1000, &error));
    assert_between(red_hz - ir_hz, 20, 400);
    assert_between(fabs(red_hz - 2 * ir_hz), 20, 500);
    assert_between(fabs(1000 - 2 * red_hz - ir_hz), 20, 1000);
    for (int harmonic = 1; harmonic <= 4; harmonic++) {
        assert_between(fmin(fabs(red_hz - 100 * harmonic), fabs(red_hz - 120 * harmonic)), 20, 500);
        assert_between(fmin(fabs(ir_hz - 100 * harmonic), fabs(ir_hz - 120 * harmonic)), 20, 500);
    }
    assert_false(capture_check_rate((double[]){500, 327}, 250, &error));
    assert_non_null(strstr(error.message, "higher --rate"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_phase_runs_on_over_blocks_of_any_size_for_five_minutes),
        cmocka_unit_test(each_tone_glides_to_its_knob),
        cmocka_unit_test(it_fades_in_and_out_without_a_step_and_leaves_an_unused_side_silent),
        cmocka_unit_test(each_led_is_lit_in_its_slot_for_a_tenth_of_the_time),
        cmocka_unit_test(a_slow_board_is_offered_carriers_that_it_can_carry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
