// One faulty bench for each finding.
#include "support/unit.h"

#include "base/random.h"
#include "instrument/checkup.h"
#include "support/signals.h"

#include <string.h>

typedef struct {
    double red, ir, ir_hz, pulse, mains_hz, noise, saturation_v, stray, bend;
    bool is_mono, is_second_dead, has_noisy_rail;
} Bench;

static const Bench SOUND = {0.5, 0.6, 327, 0.02, 60, 1e-3, 5, .stray = 0};
static Bench bench;
static Random noise;

static double photodiode(double t, size_t channel) {
    double beat = fmod(t, 0.8) / 0.15;
    double blood = bench.pulse * beat * beat * exp(2 - 2 * beat);
    double red_drive = bench.is_mono ? (tone(500, t) + tone(327, t)) / 2 : tone(500, t);
    double ir_drive = bench.is_mono ? red_drive : tone(bench.ir_hz, t);
    double light = (channel == 0 ? 1 : 0.3) * bench.red * fmax(red_drive, 0) * (1 - 0.6 * blood) +
                   (channel == 0 ? 0.3 : 1) * bench.ir * fmax(ir_drive, 0) * (1 - blood) + 0.5 +
                   0.2 * fabs(tone(bench.mains_hz, t)) + bench.stray * tone(505, t);
    light -= bench.bend * light * light;
    double hiss = bench.noise * random_normal(&noise);
    if (bench.is_second_dead && channel == 1) {
        return hiss;
    }
    return bench.has_noisy_rail ? fmin(light, bench.saturation_v) + hiss
                                : fmin(light + hiss, bench.saturation_v);
}

static double unlit_photodiode(double t, size_t channel) {
    Bench lit = bench;
    bench.red = bench.ir = 0;
    double volts = photodiode(t, channel);
    bench = lit;
    return volts;
}

static Checkup *examine(Bench faulty, double rate_hz, double shunt_ohms) {
    bench = faulty;
    noise = (Random){10};
    Source *lit = formula_source(photodiode, 2, rate_hz, 8);
    Source *dark = bench.stray > 0 ? formula_source(unlit_photodiode, 2, rate_hz, 2) : NULL;
    AnalysisOptions options = analysis_default_options();
    options.signal.carriers = (Carriers){2, {500, bench.ir_hz}, false};
    Error error;
    Checkup *checkup =
        checkup_run(lit, dark, "bench", &options, (CheckOptions){BUILD_FINGER, shunt_ohms}, &error);
    assert_non_null(checkup);
    source_close(lit);
    source_close(dark);
    return checkup;
}

// The first finding of this code holds the text. With `alone`, there is no other code.
static void assert_finds(Bench faulty, double rate_hz, WarningCode code, const char *text,
                         bool alone) {
    Checkup *checkup = examine(faulty, rate_hz, 0);
    const char *message = "";
    for (size_t i = checkup->findings.count; i-- > 0;) {
        const Warning *finding = &checkup->findings.items[i];
        assert_string_equal(finding->code == code || !alone ? "" : finding->message, "");
        message = finding->code == code ? finding->message : message;
    }
    assert_string_equal(strstr(message, text) != NULL ? text : message, text);
    checkup_destroy(checkup);
}

TEST(a_sound_bench_has_the_figures_of_a_half_wave_and_no_finding) {
    Checkup *checkup = examine(SOUND, 11025, 0);
    assert_string_equal(checkup->findings.count > 0 ? checkup->findings.items[0].message : "", "");
    const CarrierCheck *red = &checkup->channels[0].carriers[LED_RED];
    assert_near(red->frequency_hz, 500, 0.01);
    assert_near(red->amplitude, 0.25, 0.002);
    assert_near(red->distortion_pct, 43.5, 0.5);
    assert_near(red->noise_density / (1e-3 / sqrt(5512.5)), 1, 0.15);
    assert_near(red->snr_db, 20 * log10(0.25 / sqrt(2) / (1e-3 * sqrt(13.8 / 5512.5))), 2);
    assert_near(checkup->channels[0].offset, 0.5 + 0.4 / M_PI + (0.5 + 0.18) / M_PI, 0.002);
    assert_near(checkup->heart_rate_bpm, 75, 1);
    assert_near(checkup->mains_hz, 60, 0);
    checkup_destroy(checkup);
}

TEST(a_shunt_gives_the_current_and_needs_no_pulse) {
    Checkup *checkup = examine((Bench){1.2, 1.2, 327, .saturation_v = 5}, 22050, 60);
    assert_near(checkup->channels[0].peak_current_ma, 1000 * (0.5 + 1.3 * 1.2) / 60, 0.1);
    assert_near(checkup->channels[0].mean_current_ma, 1000 * (0.5 + 1.3 * 1.2 / M_PI) / 60, 0.1);
    assert_false(warnings_have(&checkup->findings, WARNING_NO_PULSE));
    checkup_destroy(checkup);
}

TEST(no_drive_or_one_led_missing) {
    Bench faulty = SOUND;
    faulty.ir = 0;
    assert_finds(faulty, 11025, WARNING_NO_CARRIER, "no IR carrier", true);
    faulty.red = 0;
    assert_finds(faulty, 11025, WARNING_NO_CARRIER, "muted", true);
}

TEST(both_tones_on_one_led) {
    Bench faulty = SOUND;
    faulty.is_mono = true;
    assert_finds(faulty, 11025, WARNING_MONO_DRIVE, "mono", true);

    Source *source = formula_source(photodiode, 2, 11025, 8);
    AnalysisOptions options = analysis_default_options();
    Error error;
    Analysis *analysis = analysis_of_source(source, "bench", &options, &error);
    assert_near(analysis->vitals.pulse.heart_rate_bpm, 75, 1);
    assert_true(isnan(analysis->vitals.spo2_pct));
    assert_true(warnings_have(&analysis->warnings, WARNING_MONO_DRIVE));
    analysis_destroy(analysis);
    source_close(source);
}

TEST(a_saturated_amplifier_with_or_without_noise_after_it) {
    Bench faulty = SOUND;
    faulty.saturation_v = 1;
    assert_finds(faulty, 11025, WARNING_CLIPPED, "at its rail from 0.1 to 8.0 s", true);
    faulty.has_noisy_rail = true;
    assert_finds(faulty, 11025, WARNING_CLIPPED, "at its rail", true);
    faulty.saturation_v = 1.22;
    assert_finds(faulty, 11025, WARNING_CLIPPED, "at its rail", true);
    faulty = SOUND;
    faulty.bend = 0.08;
    assert_finds(faulty, 11025, WARNING_CLIPPED, "the carriers mix", true);
}

TEST(an_led_that_is_only_crosstalk) {
    Bench faulty = SOUND;
    faulty.ir = 0.002;
    assert_finds(faulty, 11025, WARNING_WEAK_CARRIER, "crosstalk", true);
}

TEST(a_dead_channel) {
    Bench faulty = SOUND;
    faulty.is_second_dead = true;
    assert_finds(faulty, 11025, WARNING_DEAD_CHANNEL, "'ch2' sees neither", true);
}

TEST(carriers_that_collide_with_a_harmonic_or_with_nyquist) {
    Bench faulty = SOUND;
    faulty.ir_hz = 255;
    assert_finds(faulty, 11025, WARNING_CARRIER_COLLISION, "harmonic 2 of the IR carrier lands on",
                 false);
    assert_finds(SOUND, 1000, WARNING_CARRIER_COLLISION, "Nyquist", false);
}

TEST(no_pulse_and_a_carrier_too_weak_to_show_one) {
    Bench faulty = SOUND;
    faulty.pulse = 0;
    assert_finds(faulty, 11025, WARNING_NO_PULSE, "pulse", true);
    faulty = SOUND;
    faulty.red = faulty.ir = 0.001;
    assert_finds(faulty, 11025, WARNING_WEAK_CARRIER, "above the noise", false);
}

TEST(the_mains_on_a_carrier_and_a_line_that_only_the_dark_shows) {
    Bench faulty = SOUND;
    faulty.mains_hz = 50;
    assert_finds(faulty, 11025, WARNING_MAINS_ON_CARRIER, "--carriers", true);
    faulty = SOUND;
    faulty.stray = 2e-4;
    assert_finds(faulty, 11025, WARNING_MAINS_ON_CARRIER,
                 "LEDs off there is still a line at 505 Hz", true);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_bench_has_the_figures_of_a_half_wave_and_no_finding),
        cmocka_unit_test(a_shunt_gives_the_current_and_needs_no_pulse),
        cmocka_unit_test(no_drive_or_one_led_missing),
        cmocka_unit_test(both_tones_on_one_led),
        cmocka_unit_test(a_saturated_amplifier_with_or_without_noise_after_it),
        cmocka_unit_test(an_led_that_is_only_crosstalk),
        cmocka_unit_test(a_dead_channel),
        cmocka_unit_test(carriers_that_collide_with_a_harmonic_or_with_nyquist),
        cmocka_unit_test(no_pulse_and_a_carrier_too_weak_to_show_one),
        cmocka_unit_test(the_mains_on_a_carrier_and_a_line_that_only_the_dark_shows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
