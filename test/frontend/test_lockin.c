// The lock-in against exact answers, through the pipeline that finds its carriers.
#include "support/unit.h"

#include "base/random.h"
#include "dsp/poles.h"
#include "support/signals.h"

static double clock_factor, other_hz;

static double phase_deg(const Delivered *out, size_t lane, size_t index) {
    return atan2f(out->y[lane].items[index], out->x[lane].items[index]) * 180 / M_PI;
}

static double worked_example(double t, size_t channel) {
    (void)channel;
    return 1 + 0.03 * sin(2 * M_PI * 500 * t - M_PI / 4) + 0.15 * tone(60, t);
}

TEST(the_worked_example_holds_from_the_first_row_to_the_last_at_any_rate) {
    const double rates_hz[] = {2000, 2290, 4000, 10000, 21739.13, 44100, 96000, 384000};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        Delivered out;
        deliver(formula_source(worked_example, 1, rates_hz[i], 1),
                (SignalOptions){.carriers = {1, {500}, false}, .with_phase = true}, &out);
        assert_int_equal(out.count, 100);
        assert_between(worst_error(&out, &out.amplitude[0], 0.03, 0, 1), 0, 3e-6);
        assert_near(phase_deg(&out, 0, 50), -45, 0.1);
        delivered_free(&out);
    }
}

static double weak_beside_strong(double t, size_t channel) {
    (void)channel;
    return 1e-3 * (tone(500, t) + tone(327, t)) + 0.9 * cos(2 * M_PI * other_hz * t + 1);
}

static void assert_rejected(double rate_hz, double frequency_hz) {
    if (fabs(frequency_hz - 500) < 20 || fabs(frequency_hz - 327) < 20 ||
        2 * frequency_hz > rate_hz) {
        return;
    }
    Delivered out;
    other_hz = frequency_hz;
    deliver(formula_source(weak_beside_strong, 1, rate_hz, 4),
            (SignalOptions){.expects_drive = true}, &out);
    for (Led led = 0; led < LED_COUNT; led++) {
        assert_between(worst_error(&out, &out.amplitude[led], 1e-3, 0.5, 3.5), 0, 0.9e-6);
    }
    delivered_free(&out);
}

TEST(anything_20_hz_from_a_carrier_is_120_db_down) {
    const double edges_hz[] = {0, 120, 307, 347, 480, 520, 654, 1000};
    for (size_t i = 0; i < COUNT_OF(edges_hz); i++) {
        assert_rejected(22050, edges_hz[i]);
    }
    Random random = {9};
    for (int trial = 0; trial < 20; trial++) {
        double rate_hz = exp(random_uniform(&random, log(2000), log(48000)));
        assert_rejected(rate_hz, random_uniform(&random, 0, fmin(2000, rate_hz / 2)));
    }
}

TEST(so_is_what_the_mixers_decimation_folds_into_the_pass_band) {
    // The rates at which the mixer's own is lowest: steps of 96 and of 9.
    const double rates_hz[][2] = {{22050, 22050 / 96.0}, {2061, 229}};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        for (int beside_hz = 9; beside_hz <= 17; beside_hz++) {
            assert_rejected(rates_hz[i][0], 500 + rates_hz[i][1] - beside_hz);
        }
    }
}

static double breathing_carrier(double t, size_t channel) {
    (void)channel;
    return (1 + 0.1 * tone(other_hz, t)) * tone(500, t);
}

TEST(each_order_has_the_gain_of_its_analogue_sections_with_their_delay_taken_out) {
    const double cases[][3] = {{2, POLES_DEFAULT_TAU_S, 1.2},
                               {2, POLES_DEFAULT_TAU_S, 8},
                               {1, 0.003, 10},
                               {1, 0.1, 1},
                               {4, 0.03, 2},
                               {8, 0.05, 0.5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double order = cases[i][0];
        double angle = 2 * M_PI * cases[i][2] * cases[i][1];
        other_hz = cases[i][2];
        Delivered out;
        deliver(
            formula_source(breathing_carrier, 1, 4000, 16),
            (SignalOptions){.carriers = {1, {500}, false}, .order = order, .tau_s = cases[i][1]},
            &out);
        assert_int_equal(out.count, 1600);
        double in_phase = 0;
        double quadrature = 0;
        for (size_t k = 300; k < 1300; k++) {
            in_phase += out.amplitude[0].items[k] * tone(other_hz, k / 100.0) / 50;
            quadrature += out.amplitude[0].items[k] * cos(2 * M_PI * other_hz * k / 100) / 50;
        }
        assert_near(hypot(in_phase, quadrature) / pow(1 + angle * angle, -order / 2), 1, 0.005);
        assert_near(atan2(quadrature, in_phase), order * (angle - atan(angle)), 0.02);
        delivered_free(&out);
    }
}

// The clock starts 1.4 % off, and wanders by 100 ppm as the room warms and cools.
static double drifting(double t, size_t channel) {
    (void)channel;
    double clock_s = 1.014 * t + 1e-4 * 100 * (1 - cos(t / 100));
    return 0.5 + 0.2 * sin(2 * M_PI * 500 * clock_s + 1) + 0.1 * tone(327, clock_s);
}

TEST(amplitude_and_phase_hold_for_an_hour_of_drift) {
    Delivered out;
    deliver(formula_source(drifting, 1, 2000, 3600), (SignalOptions){.with_phase = true}, &out);
    assert_between(worst_error(&out, &out.amplitude[LED_RED], 0.2, 0, 3600), 0, 2e-5);
    assert_between(worst_error(&out, &out.amplitude[LED_IR], 0.1, 0, 3600), 0, 2e-5);
    for (size_t i = 0; i < out.count; i += 50) {
        assert_near(phase_deg(&out, LED_RED, i), 180 / M_PI, 2.5);
    }
    assert_near(out.front.carriers_hz[LED_RED], 507, 0.01);
    assert_true(warnings_have(&out.warnings, WARNING_CARRIER_OFFSET));
    delivered_free(&out);
}

static double sweeping(double t, size_t channel) {
    (void)channel;
    return tone(500 + 0.05 * t, t);
}

TEST(an_oscillator_that_drifts_by_hertz_is_followed) {
    Delivered out;
    deliver(formula_source(sweeping, 1, 4000, 60), (SignalOptions){.carriers = {1, {500}, false}},
            &out);
    assert_between(worst_error(&out, &out.amplitude[0], 1, 0.5, 59.5), 0, 0.005);
    delivered_free(&out);
}

static double with_reference(double t, size_t channel) {
    double angle = 2 * M_PI * 731 * (t + 1e-4 * sin(t));
    return channel == 1 ? 2 * sin(angle + 1)
                        : 0.3 * sin(angle + 1.5) + 0.04 * sin(2 * (angle + 1) - 0.25);
}

TEST(phase_counts_from_a_recorded_reference_at_any_harmonic) {
    const double wanted[][2] = {{0.3, 0.5}, {0.04, -0.25}};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        Delivered out;
        deliver(formula_source(with_reference, 2, 8000, 10),
                (SignalOptions){.reference = "2", .harmonic = i + 1, .with_phase = true}, &out);
        assert_int_equal(out.front.lane_count, 1);
        assert_between(worst_error(&out, &out.x[0], wanted[i][0] * cos(wanted[i][1]), 1, 9), 0,
                       1e-4);
        assert_between(worst_error(&out, &out.y[0], wanted[i][0] * sin(wanted[i][1]), 1, 9), 0,
                       1e-4);
        delivered_free(&out);
    }
}

static double with_square_reference(double t, size_t channel) {
    double angle = 2 * M_PI * other_hz * t;
    return channel == 1 ? (sin(angle) > 0 ? 5 : 0) : 0.01 * sin(angle + M_PI / 6);
}

TEST(a_square_reference_is_one_carrier_whatever_its_harmonics_and_their_aliases) {
    const double frequencies_hz[] = {37.3, 100.01, 120.01, 500.02, 713.3};
    for (size_t i = 0; i < COUNT_OF(frequencies_hz); i++) {
        other_hz = frequencies_hz[i];
        Delivered out;
        deliver(formula_source(with_square_reference, 2, 22050, 3),
                (SignalOptions){.reference = "2", .with_phase = true}, &out);
        assert_int_equal(out.front.lane_count, 1);
        assert_between(worst_error(&out, &out.amplitude[0], 0.01, 1, 2), 0, 1e-5);
        assert_near(phase_deg(&out, 0, 150), 30, 0.5);
        delivered_free(&out);
    }
}

TEST(auto_takes_no_alias_of_a_square_drive_for_a_second_led) {
    other_hz = 713.3;
    Delivered out;
    deliver(formula_source(with_square_reference, 2, 22050, 3),
            (SignalOptions){.carriers = {.search_anywhere = true}, .with_phase = true}, &out);
    assert_int_equal(out.front.lane_count, 1);
    assert_near(out.front.carriers_hz[LED_RED], 713.3, 0.001);
    assert_near(phase_deg(&out, 0, 150), 0, 0.3);
    delivered_free(&out);
}

static double second_harmonic_alone(double t, size_t channel) {
    (void)channel;
    return 0.01 * sin(2 * M_PI * 1000.2 * t + M_PI / 6);
}

TEST(a_harmonic_is_followed_where_it_has_no_fundamental) {
    Delivered out;
    deliver(formula_source(second_harmonic_alone, 1, 8000, 10),
            (SignalOptions){.carriers = {1, {500}, false}, .harmonic = 2, .with_phase = true},
            &out);
    assert_between(worst_error(&out, &out.y[0], 0.005, 0, 10), 0, 5e-5);
    assert_int_equal(out.warnings.count, 0);
    delivered_free(&out);
}

// IR is aimed at from 20 to 23 s only, and shows best in the second channel.
static double aimed(double t, size_t channel) {
    double ir = t > 20 && t < 23 ? (channel == 1 ? 0.3 : 0.1) : 0;
    double red = t < 10 || t > 30 ? (channel == 0 ? 0.2 : 0.05) : 0;
    return red * tone(500 * clock_factor, t) + ir * tone(327 * clock_factor, t) +
           0.1 * tone(120, t);
}

TEST(an_led_may_come_and_go) {
    clock_factor = 0.981;
    Delivered out;
    deliver(formula_source(aimed, 2, 4000, 40), (SignalOptions){.repairs = REPAIRS_NONE}, &out);
    assert_between(worst_error(&out, &out.amplitude[LED_IR], 0.3, 20.5, 22.5), 0, 3e-4);
    assert_between(worst_error(&out, &out.amplitude[LED_IR], 0, 24, 29), 0, 1e-6);
    assert_between(worst_error(&out, &out.amplitude[LED_RED], 0.2, 30.5, 40), 0, 2e-4);
    assert_false(warnings_have(&out.warnings, WARNING_NO_CARRIER));
    delivered_free(&out);
}

static void feed_live(size_t block, Delivered *out) {
    Source *source = formula_source(aimed, 2, 4000, 26.005);
    Error error;
    Pipeline *pipeline =
        pipeline_create(&source->info, &(SignalOptions){0}, delivered_sink(out), &error);
    static float frames[2 * 50000];
    for (size_t count = 0; source_read(source, frames, block, &count, &error) == READ_MORE;) {
        assert_true(pipeline_process(pipeline, frames, count, &error));
    }
    assert_true(pipeline_finish(pipeline, &error));
    pipeline_destroy(pipeline);
    source_close(source);
}

TEST(live_a_late_led_is_found_and_the_block_size_changes_no_bit) {
    clock_factor = 1.012;
    Delivered first;
    feed_live(1, &first);
    assert_int_equal(first.count, 2601);
    assert_int_equal(first.front.lanes[LED_IR].channel, 1);
    assert_between(worst_error(&first, &first.amplitude[LED_IR], 0.3, 22.2, 22.4), 0, 3e-4);
    const size_t blocks[] = {7, 400, 4097, 50000};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        Delivered other;
        feed_live(blocks[i], &other);
        assert_int_equal(other.count, first.count);
        for (Led led = 0; led < LED_COUNT; led++) {
            assert_memory_equal(other.amplitude[led].items, first.amplitude[led].items,
                                first.count * sizeof(float));
        }
        delivered_free(&other);
    }
    delivered_free(&first);
}

static double often_interrupted(double t, size_t channel) {
    return fmod(t, 1.3) > 1.28 ? NAN : worked_example(1.01 * t, channel);
}

TEST(a_carrier_is_found_where_every_glimpse_has_a_gap) {
    Delivered out;
    deliver(formula_source(often_interrupted, 1, 5000, 8),
            (SignalOptions){.carriers = {1, {500}, false}}, &out);
    assert_near(out.front.carriers_hz[LED_RED], 505, 0.05);
    assert_between(worst_error(&out, &out.amplitude[0], 0.03, 3.1, 3.4), 0, 3e-5);
    delivered_free(&out);
}

static double with_gap(double t, size_t channel) {
    return t > 3 && t < 4 ? NAN : worked_example(t, channel);
}

TEST(a_gap_stays_in_its_place_at_any_output_rate) {
    const double rates_hz[] = {10, 100, 333};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        Delivered out;
        deliver(
            formula_source(with_gap, 1, 8000, 8),
            (SignalOptions){.carriers = {1, {500}, false}, .out_rate_hz = rates_hz[i], .from_s = 1},
            &out);
        assert_int_equal(out.count, 7 * rates_hz[i]);
        assert_between(worst_error(&out, &out.amplitude[0], 0.03, 1, 2.5), 0, 3e-6);
        assert_true(isnan(worst_error(&out, &out.amplitude[0], 0.03, 3.4, 3.6)));
        assert_between(worst_error(&out, &out.amplitude[0], 0.03, 4.5, 8), 0, 3e-6);
        delivered_free(&out);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worked_example_holds_from_the_first_row_to_the_last_at_any_rate),
        cmocka_unit_test(anything_20_hz_from_a_carrier_is_120_db_down),
        cmocka_unit_test(so_is_what_the_mixers_decimation_folds_into_the_pass_band),
        cmocka_unit_test(
            each_order_has_the_gain_of_its_analogue_sections_with_their_delay_taken_out),
        cmocka_unit_test(amplitude_and_phase_hold_for_an_hour_of_drift),
        cmocka_unit_test(an_oscillator_that_drifts_by_hertz_is_followed),
        cmocka_unit_test(phase_counts_from_a_recorded_reference_at_any_harmonic),
        cmocka_unit_test(
            a_square_reference_is_one_carrier_whatever_its_harmonics_and_their_aliases),
        cmocka_unit_test(auto_takes_no_alias_of_a_square_drive_for_a_second_led),
        cmocka_unit_test(a_harmonic_is_followed_where_it_has_no_fundamental),
        cmocka_unit_test(an_led_may_come_and_go),
        cmocka_unit_test(live_a_late_led_is_found_and_the_block_size_changes_no_bit),
        cmocka_unit_test(a_carrier_is_found_where_every_glimpse_has_a_gap),
        cmocka_unit_test(a_gap_stays_in_its_place_at_any_output_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
