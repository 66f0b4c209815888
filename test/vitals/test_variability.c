#include "support/unit.h"
#include "vitals/variability.h"

#include <stdlib.h>

static void add_beat(BeatList *beats, double ibi_ms) {
    double time_s = beats->count > 0 ? beats->items[beats->count - 1].time_s + ibi_ms / 1000 : 0;
    assert_true(array_push(beats, (Beat){.time_s = time_s, .ibi_ms = ibi_ms, .good = true}));
}

static BeatList beats_of(const double *intervals_ms, size_t count) {
    BeatList beats = {0};
    add_beat(&beats, NAN);
    for (size_t i = 0; i < count; i++) {
        add_beat(&beats, intervals_ms[i]);
    }
    return beats;
}

// The interval sways by 40 ms at 0.1 Hz and by 20 ms at 0.25 Hz: powers of 800 and 200 ms².
static BeatList swaying_beats(double mean_ms, double duration_s) {
    BeatList beats = beats_of(NULL, 0);
    while (beats.items[beats.count - 1].time_s < duration_s) {
        double angle = 2 * M_PI * beats.items[beats.count - 1].time_s;
        add_beat(&beats, mean_ms + 40 * sin(0.1 * angle) + 20 * sin(0.25 * angle));
    }
    return beats;
}

// The steps are 60, -40, -40, 60 and -40 ms, and the sums of neighbours 1660, 1680, 1600, 1620,
// 1640.
TEST(six_intervals_give_the_values_worked_out_on_paper) {
    BeatList beats = beats_of((double[]){800, 860, 820, 780, 840, 800}, 6);
    Variability found = variability_measure(&beats, 0, 10);
    assert_int_equal(found.interval_count, 6);
    assert_near(found.mean_ibi_ms, 4900 / 6.0, 1e-9);
    assert_near(found.sdnn_ms, sqrt(13000 / 15.0), 1e-9);
    assert_near(found.rmssd_ms, sqrt(2400), 1e-9);
    assert_near(found.pnn50_pct, 40, 1e-9);
    assert_near(found.sd1_ms, sqrt(1500), 1e-9);
    assert_near(found.sd2_ms, sqrt(500), 1e-9);
    assert_true(isnan(found.lf_hf));
    free(beats.items);
}

TEST(a_bad_beat_takes_both_of_its_intervals_and_the_step_across_them) {
    BeatList beats = beats_of((double[]){800, 810, 800, 810, 400, 1300, 900, 910, 900, 910}, 10);
    beats.items[5].good = false;
    Variability found = variability_measure(&beats, 0, 10);
    assert_int_equal(found.interval_count, 8);
    assert_near(found.mean_ibi_ms, 855, 1e-9);
    assert_near(found.rmssd_ms, 10, 1e-9);
    free(beats.items);
}

TEST(a_window_holds_only_the_intervals_that_lie_inside_it) {
    BeatList beats = beats_of((double[]){500, 500, 1000, 1000, 1000, 500}, 6);
    Variability found = variability_measure(&beats, 1, 4);
    assert_int_equal(found.interval_count, 3);
    assert_near(found.mean_ibi_ms, 1000, 1e-9);
    assert_true(isnan(found.sdnn_ms) && isnan(found.rmssd_ms));
    assert_true(isnan(variability_measure(&beats, 20, 30).mean_ibi_ms));
    assert_true(isnan(variability_measure(&(BeatList){0}, 0, 30).mean_ibi_ms));
    free(beats.items);
}

TEST(each_band_holds_the_power_of_its_sine_even_with_a_beat_missing) {
    BeatList beats = swaying_beats(800, 300);
    for (int missing = 0; missing < 2; missing++) {
        Variability found = variability_measure(&beats, 0, 300);
        assert_near(found.lf_ms2, 800, 40);
        assert_near(found.hf_ms2, 200, 20);
        assert_near(found.lf_hf, 4, 0.4);
        beats.items[200].good = false;
    }
    free(beats.items);
}

TEST(the_bands_are_withheld_from_a_short_a_broken_or_too_slow_a_series) {
    BeatList beats = swaying_beats(800, 300);
    assert_true(isnan(variability_measure(&beats, 0, 100).lf_hf));
    for (size_t i = 0; i < beats.count; i += 10) {
        beats.items[i].good = false;
    }
    assert_true(isnan(variability_measure(&beats, 0, 300).lf_hf));
    free(beats.items);
    beats = swaying_beats(1600, 300);
    assert_true(isnan(variability_measure(&beats, 0, 300).lf_hf));
    free(beats.items);
}

// The steps are 51, -51, 50, -50 and -80 ms.
TEST(pnn50_counts_steps_of_more_than_50_ms_in_either_direction) {
    BeatList beats = beats_of((double[]){800, 851, 800, 850, 800, 720}, 6);
    assert_near(variability_measure(&beats, 0, 10).pnn50_pct, 60, 1e-9);
    free(beats.items);
}

TEST(a_steady_slowing_has_no_spread_across_the_poincare_diagonal) {
    BeatList beats = beats_of((double[]){800, 820, 840, 860, 880, 900}, 6);
    Variability found = variability_measure(&beats, 0, 10);
    assert_near(found.rmssd_ms, 20, 1e-9);
    assert_near(found.sd1_ms, 0, 1e-6);
    free(beats.items);
}

// A sine of 20 ms has a power of 200 ms². Each lies 0.02 Hz from an edge of the 1996 standard.
TEST(the_bands_end_at_0_04_and_0_15_and_0_4_hz) {
    const double hz_lf_hf[][3] = {{0.02, 0, 0},   {0.06, 200, 0}, {0.13, 200, 0},
                                  {0.17, 0, 200}, {0.38, 0, 200}, {0.42, 0, 0}};
    for (size_t i = 0; i < COUNT_OF(hz_lf_hf); i++) {
        BeatList beats = beats_of(NULL, 0);
        while (beats.count < 600) {
            double time_s = beats.items[beats.count - 1].time_s;
            add_beat(&beats, 500 + 20 * sin(2 * M_PI * hz_lf_hf[i][0] * time_s));
        }
        Variability found = variability_measure(&beats, 0, 300);
        assert_near(found.lf_ms2, hz_lf_hf[i][1], 5);
        assert_near(found.hf_ms2, hz_lf_hf[i][2], 5);
        free(beats.items);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(six_intervals_give_the_values_worked_out_on_paper),
        cmocka_unit_test(a_bad_beat_takes_both_of_its_intervals_and_the_step_across_them),
        cmocka_unit_test(a_window_holds_only_the_intervals_that_lie_inside_it),
        cmocka_unit_test(each_band_holds_the_power_of_its_sine_even_with_a_beat_missing),
        cmocka_unit_test(the_bands_are_withheld_from_a_short_a_broken_or_too_slow_a_series),
        cmocka_unit_test(pnn50_counts_steps_of_more_than_50_ms_in_either_direction),
        cmocka_unit_test(a_steady_slowing_has_no_spread_across_the_poincare_diagonal),
        cmocka_unit_test(the_bands_end_at_0_04_and_0_15_and_0_4_hz),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
