// Saved serial streams that start in mid-frame and lose bytes on the way.
#include "support/unit.h"

#include "base/random.h"
#include "support/reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 600, LOSSES = 4, SEEDS = 60 };

typedef enum {
    FRAMES,
    PROTOCENTRAL,
    LABELLED,
    PAIRS,
    SINGLE,
    DECIMALS,
    TIMED,
    TWO_LINES,
    STYLES
} Style;

static const double PER_VOLT[STYLES] = {1, 1, 3e4, 3e4, 200, 1, 3e4, 3e4};

// A pulse 2 % deep.
static double volts(size_t row, size_t channel) {
    return (3.0 + (double)channel) * (1 + 0.01 * sin(0.08 * (double)row + 0.9));
}

static void add_sample(Text *text, Style style, size_t row) {
    double red = volts(row, 0) * PER_VOLT[style];
    double ir = volts(row, 1) * PER_VOLT[style];
    if (style == PROTOCENTRAL) {
        text_add_bytes(text, "\x0A\xFA\x08\x00\x02", 5);
        for (int i = 0; i < 8; i++) {
            text_add_bytes(
                text, &(unsigned char){lround((i < 4 ? red : ir) / 5.7220459e-7) >> 8 * (i % 4)},
                1);
        }
        text_add_bytes(text, "\x00\x0B", 2);
    } else if (style == FRAMES) {
        text_add(text, "B%04.0f;%04.0f;0480;0960;", 1e3 * red, 1e3 * ir);
    } else if (style == SINGLE) {
        text_add(text, "%.0f\r\n", red);
    } else if (style == TIMED) {
        text_add(text, "%zu,%.0f,%.0f\r\n", 23456 + 10 * row, red, ir);
    } else {
        text_add(text,
                 style == LABELLED   ? "red=%.0f, ir=%.0f\r\n"
                 : style == PAIRS    ? "%.0f,%.0f\r\n"
                 : style == DECIMALS ? "%.4f\t%.4f\r\n"
                                     : ">red:%.0f\r\n>ir:%.0f\r\n",
                 red, ir);
    }
}

// The largest error, as a share of the pulse's depth; infinite if time has slipped.
static double worst_error(const Reading *reading, Style style, size_t first_row) {
    size_t width = reading->info.channel_count;
    double worst = reading->frames.count == (ROWS - first_row) * width ? 0 : INFINITY;
    for (size_t i = 0; i < reading->frames.count; i++) {
        if (i % width < 2) {
            double wanted = volts(first_row + i / width, i % width);
            double error =
                fabs(reading->frames.items[i] / PER_VOLT[style] - wanted) / (0.02 * wanted);
            worst = error <= worst ? worst : isnan(error) ? INFINITY : error;
        }
    }
    return worst;
}

TEST(lost_bytes_leave_no_spike_and_no_slip) {
    size_t failures = 0;
    for (int i = 0; i < STYLES * SEEDS; i++) {
        Style style = i % STYLES;
        Random random = {i};
        Text text = {0};
        for (size_t row = 0; row < ROWS; row++) {
            add_sample(&text, style, row);
        }
        for (size_t loss = LOSSES; loss > 0; loss--) {
            size_t place = text.count * loss / (LOSSES + 2) + random_bits(&random) % 100;
            size_t count = 1 + random_bits(&random) % 2;
            memmove(text.items + place, text.items + place + count, text.count - place - count);
            text.count -= count;
        }
        // Which of two lines comes first shows only if the stream starts between samples.
        size_t cut = style == TWO_LINES ? strstr(text.items + 1, ">red") - text.items : 2;
        const Reading *reading =
            read_bytes(text.items + cut, text.count - cut, (FileOptions){.rate_hz = 100});
        free(text.items);
        assert_true(reading->is_open);
        // A digit lost from the end of a fraction is lost among the steps of the pulse itself.
        double worst = worst_error(reading, style, 1);
        if (worst > (style == SINGLE || style == DECIMALS ? 0.25 : 0.03)) {
            print_error("style %d, seed %d: %g in %zu frames\n", style, i, worst,
                        (size_t)reading->info.frame_count);
            failures++;
        }
    }
    assert_int_equal(failures, 0);
}

TEST(what_was_dropped_is_counted) {
    Text text = {0};
    for (size_t row = 0; row < ROWS; row++) {
        add_sample(&text, FRAMES, row);
        text.count -= row % 200 == 50 ? 3 : 0;
    }
    const Reading *reading = read_text(&text, (FileOptions){.rows_as_written = true});
    assert_int_equal(reading->info.frame_count, ROWS - 3);
    assert_string_equal(reading_codes(reading), "dropped ");
    assert_non_null(strstr(reading->warnings.items[0].message, "3 damaged frames"));
    assert_string_equal(reading->info.channels[0].name, "red");
    assert_string_equal(reading->info.channels[1].name, "ir");
    assert_near(reading->frames.items[3], 0.96, 1e-6);
}

TEST(a_stretch_of_noise_is_a_gap_of_its_length) {
    Random random = {3};
    Text text = {0};
    for (size_t row = 0; row < ROWS; row++) {
        add_sample(&text, PROTOCENTRAL, row);
        for (size_t i = 1; row >= 200 && row < 250 && i <= 15; i++) {
            text.items[text.count - i] = (char)random_bits(&random);
        }
    }
    const Reading *reading = read_text(&text, (FileOptions){.rate_hz = 100});
    assert_string_equal(reading_codes(reading), "dropped gap ");
    assert_int_equal(reading->info.frame_count, ROWS);
    assert_true(isnan(reading->frames.items[2 * 249]));
    assert_near(reading->frames.items[2 * 250], volts(250, 0), 1e-6);
}

TEST(packets_may_be_negative_and_frames_may_end_their_lines) {
    const char packet[] = "\x0A\xFA\x08\x00\x02\x00\x00\xE0\xFF\x00\x00\x20\x00\x00\x0B";
    const Reading *reading = read_bytes(packet, sizeof packet - 1, (FileOptions){0});
    assert_near(reading->frames.items[0], -1.2, 1e-6);
    assert_near(reading->frames.items[1], 1.2, 1e-6);
    const char frames[] = "B1520;2310;\r\nB1521;2309;\r\n";
    reading = read_bytes(frames, sizeof frames - 1, (FileOptions){0});
    assert_int_equal(reading->frames.count, 4);
    assert_near(reading->frames.items[3], 2.309, 1e-6);
}

TEST(a_sharp_signal_is_no_damage) {
    // One sample to a time slot, a marker that rises for one row, and a finger taken away.
    Text text = {0};
    for (int row = 0; row < 500; row++) {
        text_add(&text, "%d,%d,%d\n", row % 10 == 4 ? 9 : 1000 + row % 3, row % 80 == 60 ? 1023 : 0,
                 row < 300 ? 120000 + row : 800);
    }
    const Reading *reading = read_text(&text, (FileOptions){.protocol = PROTOCOL_TEXT});
    assert_string_equal(reading_codes(reading), "");
    assert_int_equal(reading->info.frame_count, 500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lost_bytes_leave_no_spike_and_no_slip),
        cmocka_unit_test(what_was_dropped_is_counted),
        cmocka_unit_test(a_stretch_of_noise_is_a_gap_of_its_length),
        cmocka_unit_test(packets_may_be_negative_and_frames_may_end_their_lines),
        cmocka_unit_test(a_sharp_signal_is_no_damage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
