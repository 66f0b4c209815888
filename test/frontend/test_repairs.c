// Benches whose faults are known to the sample, against what the front end makes of them.
#include "support/signals.h"
#include "support/unit.h"

#include "base/random.h"
#include "dsp/breaks/vernier.h"

static const double RATE_HZ = 8000;
static const double DEPTH = 0.005;

static double pulse(double t) {
    return 1 + DEPTH * tone(1.2, t);
}

static double lamp(double t) {
    return 0.3 + 0.1 * tone(120, t) + 0.003 * tone(480, t);
}

// The drive's clock is not the capture's.
static double lit(double t, double played_s) {
    return pulse(t) * (0.2 * tone(500.03, played_s) + 0.3 * tone(327.02, played_s));
}

// The largest difference from the true red light, in depths of the pulse. NaN if there is a gap.
static double red_error(const Delivered *out, double from_s, double to_s) {
    double worst = 0;
    for (size_t i = (size_t)(from_s * LIGHT_RATE_HZ); i < (size_t)(to_s * LIGHT_RATE_HZ); i++) {
        double error = fabs(out->amplitude[LED_RED].items[i] / 0.2 - pulse(i / 100.0)) / DEPTH;
        worst = isnan(error) || error > worst ? error : worst;
    }
    return worst;
}

TEST(two_jumps_give_the_loss_to_the_frame_unless_the_carriers_repeat) {
    Random random = {1};
    for (size_t frames = 7; frames < 2000; frames += 131) {
        PhaseJump jumps[LED_COUNT];
        for (int repeats = 0; repeats <= 1; repeats++) {
            for (Led led = 0; led < LED_COUNT; led++) {
                double frame_rad = 2 * M_PI * (led == LED_RED ? 500 : repeats ? 350 : 327) / 22050;
                jumps[led] = (PhaseJump){frame_rad * frames + 0.001 * random_normal(&random), 0.002,
                                         .frame_rad = frame_rad};
            }
            assert_int_equal(vernier_lost_frames(jumps, 22050), repeats ? 0 : frames);
        }
    }
}

static double lost_frames;

static double block_reads(double t, size_t channel) {
    (void)channel;
    double true_s = t + floor(t + 1e-9) * lost_frames / RATE_HZ;
    return lit(true_s, true_s) + lamp(true_s);
}

TEST(lost_time_is_put_back_and_the_hole_bridged) {
    for (int count = 43; count < 500; count += 113) {
        lost_frames = count;
        Delivered out;
        deliver(formula_source(block_reads, 1, RATE_HZ, 9.7), (SignalOptions){0}, &out);
        assert_int_equal(out.front.seen.breaks.splice_count, 9);
        assert_near(out.front.duration_s, 9.7 + 9 * lost_frames / RATE_HZ, 0.003);
        assert_between(red_error(&out, 0.5, 9.5), 0, 0.3);
        assert_true(warnings_have(&out.warnings, WARNING_LOST_SAMPLES));
        delivered_free(&out);
    }
}

TEST(with_one_carrier_a_loss_is_a_gap_and_a_linear_lock_in_leaves_it) {
    lost_frames = 171;
    Delivered out;
    SignalOptions options = {.carriers = {1, {500}, false}};
    deliver(formula_source(block_reads, 1, RATE_HZ, 1.9), options, &out);
    assert_int_equal(out.front.seen.breaks.unmeasured_count, 1);
    assert_true(isnan(out.amplitude[LED_RED].items[100]));
    delivered_free(&out);
    options.repairs = REPAIRS_NONE;
    deliver(formula_source(block_reads, 1, RATE_HZ, 1.9), options, &out);
    assert_between(out.amplitude[LED_RED].items[100], 0, 0.19);
    delivered_free(&out);
}

static double silent_s;

static double hiss(double t) {
    return 0.001 * random_normal(&(Random){(uint64_t)(t * RATE_HZ + 0.5)});
}

static double stalling(double t, size_t channel) {
    (void)channel;
    double light = t < 4 ? lit(t, t) : t < 4 + silent_s ? 0 : lit(t, t - silent_s);
    return light + lamp(t) + hiss(t);
}

TEST(a_silence_is_bridged_or_costs_its_length_and_the_filters_edge) {
    const double lengths_s[] = {0.013, 0.09, 0.27, 2.2};
    for (size_t i = 0; i < COUNT_OF(lengths_s); i++) {
        silent_s = lengths_s[i];
        Delivered out;
        deliver(formula_source(stalling, 1, RATE_HZ, 9), (SignalOptions){0}, &out);
        assert_int_equal(out.count, 900);
        assert_int_equal(out.warnings.count, 1);
        assert_int_equal(out.warnings.items[0].code, WARNING_DRIVE_OFF);
        assert_between(red_error(&out, 0.5, 3.4), 0, 0.3);
        assert_between(red_error(&out, 4.6 + silent_s, 8.5), 0, 0.3);
        double error = red_error(&out, 3.4, 4.6 + silent_s);
        assert_int_equal(isnan(error) != 0, silent_s > 0.2);
        // The lamp's line runs on while the carrier is turned back, which leaves a blip.
        assert_between(fmax(error, 0), 0, 1.3);
        delivered_free(&out);
    }
}

static double finger_put_in(double t, size_t channel) {
    (void)channel;
    return (t < 3 || t > 6 ? 1 : 0.02) * lit(t, t) + 0.1 * (lamp(t) + hiss(t));
}

TEST(a_finger_that_dims_the_light_at_once_is_no_break) {
    Delivered out;
    deliver(formula_source(finger_put_in, 1, RATE_HZ, 9), (SignalOptions){0}, &out);
    assert_int_equal(out.warnings.count, 0);
    assert_between(worst_error(&out, &out.amplitude[LED_IR], 0.006, 3.5, 5.5), 0, 1e-4);
    delivered_free(&out);
}

static double stray_hz;

// Ten times the size of the pulse.
static double flickering(double t, size_t channel) {
    (void)channel;
    return lit(t, t) + lamp(t) + 0.01 * tone(500.03 + stray_hz, t) + 0.1 * hiss(t);
}

TEST(a_line_on_either_side_is_taken_out_even_at_the_rate_of_the_pulse) {
    const double offsets_hz[] = {1.2, -1.2, 0.6, -2.9, 7};
    for (size_t i = 0; i < COUNT_OF(offsets_hz); i++) {
        stray_hz = offsets_hz[i];
        Delivered out;
        deliver(formula_source(flickering, 1, RATE_HZ, 20), (SignalOptions){0}, &out);
        assert_between(red_error(&out, 2, 18), 0, 0.4);
        assert_near(out.front.seen.strays[LED_RED].offset_hz, stray_hz, 0.1);
        assert_near(out.front.seen.strays[LED_RED].share, 0.05, 0.01);
        assert_true(warnings_have(&out.warnings, WARNING_STRAY_LINE));
        delivered_free(&out);
    }
}

static double every_fault(double t, size_t channel) {
    return t < 6 ? block_reads(t, channel) : t < 7 ? lamp(t) + hiss(t) : flickering(t, channel);
}

static void feed_live(Formula *formula, size_t channel_count, size_t block, Delivered *out) {
    Source *source = formula_source(formula, channel_count, RATE_HZ, 20);
    Error error;
    Pipeline *pipeline =
        pipeline_create(&source->info, &(SignalOptions){0}, delivered_sink(out), &error);
    static float frames[2 * 30000];
    for (size_t count = 0; source_read(source, frames, block, &count, &error) == READ_MORE;) {
        assert_true(pipeline_process(pipeline, frames, count, &error));
    }
    assert_true(pipeline_finish(pipeline, &error));
    out->front = *pipeline_front_end(pipeline);
    pipeline_destroy(pipeline);
    source_close(source);
}

TEST(live_the_block_size_changes_no_bit_of_the_repairs) {
    lost_frames = 171;
    stray_hz = 1.7;
    Delivered first;
    Delivered other;
    feed_live(every_fault, 1, 13, &first);
    feed_live(every_fault, 1, 30000, &other);
    assert_int_equal(first.front.seen.breaks.splice_count, 5);
    assert_between(first.front.seen.strays[LED_RED].total_s, 5, 13);
    assert_int_equal(other.count, first.count);
    assert_memory_equal(other.amplitude[LED_RED].items, first.amplitude[LED_RED].items,
                        first.count * sizeof(float));
    delivered_free(&first);
    delivered_free(&other);
}

// The first input is still on the sound card. The finger comes to the second after 5 s.
static double miswired(double t, size_t channel) {
    return (channel == 0 ? 3 : t > 5 ? pulse(t) : 1) * lit(0, t) + 0.1 * hiss(t);
}

TEST(live_the_reading_moves_to_the_channel_that_the_finger_comes_to) {
    Delivered out;
    feed_live(miswired, 2, 400, &out);
    assert_int_equal(out.front.seen.still_channel, 1);
    assert_between(red_error(&out, 10, 19), 0, 0.1);
    delivered_free(&out);
}

static double clock_factor;

static double half_waves(double t, size_t channel) {
    (void)channel;
    double true_s = t * clock_factor;
    return 0.4 * fmax(0, tone(500, true_s)) + 0.6 * fmax(0, tone(327, true_s)) + lamp(true_s);
}

// At a half, the second harmonics stand where the carriers should; at two thirds, red where IR
// should.
TEST(a_wrong_rate_is_told_from_the_carriers_ratio) {
    const double factors[] = {2, 0.5, 2.0 / 3, 44100.0 / 48000, 1.04};
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        clock_factor = factors[i];
        Delivered out;
        deliver(formula_source(half_waves, 1, 22050, 3), (SignalOptions){0}, &out);
        assert_near(out.front.seen.rate_factor, clock_factor, 1e-4);
        assert_near(out.front.carriers_hz[LED_IR], 327 * clock_factor, 0.05);
        assert_int_equal(out.warnings.items[0].code, WARNING_WRONG_RATE);
        delivered_free(&out);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_jumps_give_the_loss_to_the_frame_unless_the_carriers_repeat),
        cmocka_unit_test(lost_time_is_put_back_and_the_hole_bridged),
        cmocka_unit_test(with_one_carrier_a_loss_is_a_gap_and_a_linear_lock_in_leaves_it),
        cmocka_unit_test(a_silence_is_bridged_or_costs_its_length_and_the_filters_edge),
        cmocka_unit_test(a_finger_that_dims_the_light_at_once_is_no_break),
        cmocka_unit_test(a_line_on_either_side_is_taken_out_even_at_the_rate_of_the_pulse),
        cmocka_unit_test(live_the_block_size_changes_no_bit_of_the_repairs),
        cmocka_unit_test(live_the_reading_moves_to_the_channel_that_the_finger_comes_to),
        cmocka_unit_test(a_wrong_rate_is_told_from_the_carriers_ratio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
