// Which lines of a capture are taken for carriers, and what is said of the others.
#include "support/unit.h"

#include "base/random.h"
#include "dsp/stats.h"
#include "instrument/analysis.h"
#include "support/signals.h"

#include <string.h>

static Random noise;

static double buried(double t, size_t channel) {
    (void)channel;
    return 0.01 * tone(500.1, t) + 0.1 * random_normal(&noise);
}

TEST(a_carrier_too_faint_for_a_glimpse_is_found_off_its_nominal_and_averages_true) {
    noise = (Random){3};
    Delivered out;
    deliver(
        formula_source(buried, 1, 4000, 30),
        (SignalOptions){.carriers = {1, {500}, false}, .expects_drive = true, .with_phase = true},
        &out);
    assert_near(out.front.carriers_hz[LED_RED], 500.1, 0.01);
    double size =
        hypot(stats_mean(out.x[0].items, out.count), stats_mean(out.y[0].items, out.count));
    assert_near(size, 0.01, 3 * 0.1 * sqrt(2.0 / (4000 * 30)));
    delivered_free(&out);
}

static double finger(double t) {
    double beat = fmod(t, 0.8) / 0.15;
    return 1 - 0.02 * beat * beat * exp(2 - 2 * beat);
}

static double plain_pulse_with_stray_tone(double t, size_t channel) {
    (void)channel;
    return finger(t) + 0.001 * tone(497, t);
}

static double dim_led_under_swaying_shadow(double t, size_t channel) {
    (void)channel;
    return 1 + 0.1 * tone(1.1, t) + 0.01 * finger(t) * tone(500, t);
}

TEST(a_faint_lone_line_is_a_carrier_only_if_the_pulse_is_on_it) {
    Formula *formulas[] = {plain_pulse_with_stray_tone, dim_led_under_swaying_shadow};
    const SignalKind kinds[] = {SIGNAL_BASEBAND, SIGNAL_MODULATED};
    for (size_t i = 0; i < COUNT_OF(formulas); i++) {
        Source *source = formula_source(formulas[i], 1, 4000, 15);
        AnalysisOptions options = analysis_default_options();
        Error error;
        Analysis *analysis = analysis_of_source(source, "capture", &options, &error);
        assert_int_equal(analysis->front.signal, kinds[i]);
        assert_near(analysis->vitals.pulse.heart_rate_bpm, 75, 0.5);
        analysis_destroy(analysis);
        source_close(source);
    }
}

static double one_lit_slot(double t, size_t channel) {
    (void)channel;
    return fmod(110 * t, 1) < 0.1;
}

static double two_clocks(double t, size_t channel) {
    (void)channel;
    return tone(495, t) + tone(333, t);
}

TEST(lines_that_are_not_the_drive_do_not_blame_the_sample_rate) {
    Formula *formulas[] = {one_lit_slot, two_clocks};
    const char *remedies[] = {"--slots", "--carriers"};
    for (size_t i = 0; i < COUNT_OF(formulas); i++) {
        Delivered out;
        deliver(formula_source(formulas[i], 1, 22050, 2), (SignalOptions){0}, &out);
        assert_int_equal(out.warnings.count, 1);
        assert_non_null(strstr(out.warnings.items[0].message, remedies[i]));
        delivered_free(&out);
    }
}

static double first_channel_clipped(double t, size_t channel) {
    return channel == 0 ? fmin(tone(500, t) + 0.3 * tone(327, t), 0.7)
                        : 0.1 * tone(500, t) + 0.5 * tone(327, t);
}

TEST(a_clipped_photodiode_points_to_the_one_that_is_not) {
    Delivered out;
    deliver(formula_source(first_channel_clipped, 2, 22050, 2), (SignalOptions){0}, &out);
    assert_non_null(strstr(out.warnings.items[out.warnings.count - 1].message, "--ppg 'ch2'"));
    delivered_free(&out);
}

// Neither band-limited, so that their aliases lie all over the spectrum.
static double sawtooth_and_square(double t, size_t channel) {
    double ramp = 2 * fmod(500 * t, 1) - 1;
    return channel == 0 ? ramp : copysign(1, ramp);
}

TEST(the_aliases_of_a_square_drive_are_not_the_mains) {
    Delivered out;
    deliver(formula_source(sawtooth_and_square, 2, 1e6 / 46, 8),
            (SignalOptions){.carriers = {1, {500}, false}}, &out);
    assert_string_equal(out.warnings.items[0].message, "");
    assert_between(worst_error(&out, &out.amplitude[0], 4 / M_PI, 1, 7), 0, 0.003);
    delivered_free(&out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_carrier_too_faint_for_a_glimpse_is_found_off_its_nominal_and_averages_true),
        cmocka_unit_test(a_faint_lone_line_is_a_carrier_only_if_the_pulse_is_on_it),
        cmocka_unit_test(lines_that_are_not_the_drive_do_not_blame_the_sample_rate),
        cmocka_unit_test(a_clipped_photodiode_points_to_the_one_that_is_not),
        cmocka_unit_test(the_aliases_of_a_square_drive_are_not_the_mains),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
