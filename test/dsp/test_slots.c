#include "support/unit.h"

#include "base/random.h"
#include "dsp/slots.h"
#include "support/signals.h"

static struct {
    SlotPattern pattern;
    double clock_hz, drift_hz_per_s, flicker_hz, polarity;
    Span gap;
} bench;

// Red is 0.8 and IR 0.5, under a room light with a sharp flicker of 0.3.
static double photodiode(double t, size_t channel) {
    (void)channel;
    double slots = 3.4 + bench.clock_hz * t + bench.drift_hz_per_s * t * t / 2;
    size_t slot = (size_t)slots % bench.pattern.slot_count;
    double risen = 1 - exp(-30 * (slots - floor(slots)));
    double led = slot == bench.pattern.lit[LED_RED]  ? 0.8
                 : slot == bench.pattern.lit[LED_IR] ? 0.5
                                                     : 0;
    double light = led * risen + 1 + 0.3 * fabs(tone(bench.flicker_hz / 2, t));
    return t >= bench.gap.start_s && t < bench.gap.end_s ? NAN : bench.polarity * light;
}

static void set_usual_bench(void) {
    bench.pattern = slot_pattern_default();
    bench.clock_hz = 1100;
    bench.drift_hz_per_s = 0;
    bench.flicker_hz = 120;
    bench.polarity = 1;
    bench.gap = (Span){0, 0};
}

static void assert_levels(const Delivered *out, double from_s, double to_s) {
    assert_int_equal(out->front.signal, SIGNAL_MULTIPLEXED);
    assert_between(worst_error(out, &out->amplitude[LED_RED], 0.8, from_s, to_s), 0, 0.002);
    assert_between(worst_error(out, &out->amplitude[LED_IR], 0.5, from_s, to_s), 0, 0.002);
}

TEST(any_clock_within_five_percent_is_found_and_followed_under_either_mains) {
    Random random = {8};
    for (int trial = 0; trial < 12; trial++) {
        set_usual_bench();
        bench.clock_hz = 1100 * random_uniform(&random, 0.95, 1.05);
        bench.drift_hz_per_s = random_uniform(&random, -1, 1);
        bench.flicker_hz = trial % 2 ? 100 : 120;
        bench.polarity = trial % 3 ? 1 : -1;
        Delivered out;
        deliver(formula_source(photodiode, 1, trial % 4 ? 22050 : 48000, 4), (SignalOptions){0},
                &out);
        assert_int_equal(out.count, 400);
        assert_levels(&out, 0, 4);
        assert_near(out.front.slot_clock_hz, bench.clock_hz + 2 * bench.drift_hz_per_s, 1);
        delivered_free(&out);
    }
}

TEST(another_pattern_can_be_described) {
    set_usual_bench();
    Error error;
    const char *const patterns[] = {"8,6,1,2000", "6,1,3,2000", "4,1,2,2000"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        assert_true(slot_pattern_parse(patterns[i], &bench.pattern, &error));
        bench.clock_hz = 2030;
        Delivered out;
        deliver(formula_source(photodiode, 1, 48000, 3), (SignalOptions){.slots = bench.pattern},
                &out);
        assert_levels(&out, 0, 3);
        delivered_free(&out);
    }
}

TEST(a_frame_rate_on_the_flicker_is_warned_of) {
    set_usual_bench();
    bench.clock_hz = 1191;
    Delivered out;
    deliver(formula_source(photodiode, 1, 22050, 3), (SignalOptions){0}, &out);
    assert_true(warnings_have(&out.warnings, WARNING_MAINS_ON_CARRIER));
    delivered_free(&out);
}

TEST(the_clock_is_found_again_after_a_gap) {
    set_usual_bench();
    bench.gap = (Span){2, 2.5};
    Delivered out;
    deliver(formula_source(photodiode, 1, 22050, 5), (SignalOptions){0}, &out);
    assert_levels(&out, 0, 1.5);
    assert_true(isnan(out.amplitude[LED_RED].items[225]));
    assert_levels(&out, 3.1, 5);
    delivered_free(&out);
}

TEST(a_pattern_that_cannot_tell_red_from_ir_is_refused) {
    SlotPattern pattern;
    Error error;
    const char *const refused[] = {"4,1,3",    "10,5,5",   "10,5,11", "10,5",
                                   "10.5,1,2", "10,5,9,1", "x"};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_false(slot_pattern_parse(refused[i], &pattern, &error));
    }
}

static double brightening_photodiode(double t, size_t channel) {
    return (1 + t) * photodiode(t, channel);
}

// Red gains 0.8 a second, so an error of 0.001 is a delay of 1.25 ms.
TEST(a_changing_light_is_read_at_its_own_time) {
    set_usual_bench();
    bench.flicker_hz = 0;
    Delivered out;
    deliver(formula_source(brightening_photodiode, 1, 48000, 3), (SignalOptions){0}, &out);
    for (size_t i = 50; i < 250; i++) {
        assert_near(out.amplitude[LED_RED].items[i], 0.8 * (1 + out.start_s + i / 100.0), 0.001);
    }
    delivered_free(&out);
}

TEST(frames_at_twice_the_mains_frequency_name_that_mains) {
    for (int mains_hz = 50; mains_hz <= 60; mains_hz += 10) {
        set_usual_bench();
        bench.clock_hz = bench.pattern.clock_hz = 2.0 * mains_hz * bench.pattern.slot_count;
        SlotDecoder *decoder = slot_decoder_create(&bench.pattern, 22050, &(Error){0});
        Light light = {0};
        for (int i = 0; i < 2 * 22050; i++) {
            float sample = photodiode(i / 22050.0, 0);
            assert_true(slot_decoder_process(decoder, &sample, 1, 1, light.led));
        }
        assert_near(slot_decoder_blind_mains_hz(decoder), mains_hz, 0);
        slot_decoder_destroy(decoder);
        light_free(&light);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_clock_within_five_percent_is_found_and_followed_under_either_mains),
        cmocka_unit_test(another_pattern_can_be_described),
        cmocka_unit_test(a_frame_rate_on_the_flicker_is_warned_of),
        cmocka_unit_test(the_clock_is_found_again_after_a_gap),
        cmocka_unit_test(a_pattern_that_cannot_tell_red_from_ir_is_refused),
        cmocka_unit_test(a_changing_light_is_read_at_its_own_time),
        cmocka_unit_test(frames_at_twice_the_mains_frequency_name_that_mains),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
