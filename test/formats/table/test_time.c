// What the time column makes of a table: its rate, its gaps, and whether it is resampled.
#include "support/unit.h"

#include "base/random.h"
#include "support/reading.h"

#include <stdlib.h>
#include <string.h>

static double wave(double time_s) {
    return sin(2 * M_PI * 1.3 * time_s);
}

// Each value tells its row, so that any resampling or slip shows.
static void assert_rows_in_place(const Reading *reading, size_t count, size_t gap_start,
                                 size_t gap_end) {
    assert_int_equal(reading->frames.count, count);
    for (size_t row = 0; row < count; row++) {
        float value = reading->frames.items[row];
        assert_true(row >= gap_start && row < gap_end ? isnan(value)
                                                      : value == (float)(row * 7 % 50));
    }
}

TEST(rounded_stamps_are_not_resampled) {
    static const struct {
        double rate_hz;
        int decimals;
        size_t count;
    } CASES[] = {{22050, 6, 30000}, {22050, 5, 30000}, {22050, 4, 30000}, {22050, 3, 60000},
                 {44100, 5, 30000}, {300, 3, 3000},    {700, 3, 7000},    {990, 3, 9000},
                 {999, 3, 20000},   {1002, 3, 9000},   {117, 2, 4000},    {33, 0, 4000}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text text = {0};
        text_add(&text, "time_s,v\n");
        for (size_t row = 0; row < CASES[i].count; row++) {
            text_add(&text, "%.*f,%zu\n", CASES[i].decimals, 0.37 + row / CASES[i].rate_hz,
                     row * 7 % 50);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), "");
        assert_near(reading->info.rate_hz, CASES[i].rate_hz, CASES[i].decimals > 0 ? 0 : 0.02);
        assert_rows_in_place(reading, CASES[i].count, 0, 0);
    }
}

TEST(stamps_of_few_digits_or_from_floats_are_not_resampled) {
    for (int digits = 5; digits <= 9; digits++) {
        Text text = {0};
        text_add(&text, "time_s,v\n");
        for (size_t row = 0; row < 60000; row++) {
            text_add(&text, "%.*g,%zu\n", digits, (float)((digits > 7 ? 200 : 0) + row / 22050.0),
                     row * 7 % 50);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), "");
        assert_near(reading->info.rate_hz, 22050, 0);
        assert_rows_in_place(reading, 60000, 0, 0);
    }
}

TEST(a_jump_is_a_gap_of_just_the_missing_rows) {
    static const struct {
        double rate_hz;
        int decimals;
        size_t missing;
    } CASES[] = {{100, 2, 1},   {100, 2, 250},    {300, 3, 2},
                 {22050, 6, 1}, {22050, 6, 5000}, {22050, 4, 777}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text text = {0};
        text_add(&text, "time_s,v\n");
        for (size_t row = 0; row < 20000; row += row == 8999 ? 1 + CASES[i].missing : 1) {
            text_add(&text, "%.*f,%zu\n", CASES[i].decimals, row / CASES[i].rate_hz, row * 7 % 50);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), "gap ");
        assert_near(reading->info.rate_hz, CASES[i].rate_hz, 0);
        assert_rows_in_place(reading, 20000, 9000, 9000 + CASES[i].missing);
    }
}

static void assert_is_the_wave(const Reading *reading, double tolerance) {
    for (size_t i = 0; i < reading->frames.count; i++) {
        assert_near(reading->frames.items[i], wave(i / reading->info.rate_hz), tolerance);
    }
}

TEST(uneven_sampling_is_resampled) {
    Random random = {1};
    // Random steps, jitter about a grid, a rate that changes, and one row in ten lost.
    for (int kind = 0; kind < 4; kind++) {
        Text text = {0};
        text_add(&text, "time_s,v\n0,0\n");
        double time_s = 0;
        for (int row = 1; row < 3000; row++) {
            time_s = kind == 0   ? time_s + random_uniform(&random, 0.004, 0.016)
                     : kind == 1 ? 0.01 * (row + random_uniform(&random, -0.3, 0.3))
                     : kind == 2 ? time_s + (row < 2000 ? 0.01 : 0.02)
                                 : time_s + (random_uniform(&random, 0, 1) < 0.1 ? 0.02 : 0.01);
            text_add(&text, "%.6f,%.6f\n", time_s, wave(time_s));
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), "uneven_timing ");
        assert_near(reading->info.rate_hz, 2999 / time_s, 0.01);
        assert_in_range(reading->frames.count, 2999, 3000);
        assert_is_the_wave(reading, 0.002);
    }
}

static void add_stamped(Text *text, double arrival_s, double value) {
    long ms = lround(1000 * (arrival_s + 86390)) % 86400000;
    text_add(text, "%02ld:%02ld:%02ld.%03ld -> %.4f\n", ms / 3600000, ms / 60000 % 60,
             ms / 1000 % 60, ms % 1000, value);
}

TEST(a_computer_that_stamps_late_changes_nothing) {
    Text text = {0};
    for (int row = 0; row < 3000; row++) {
        double arrival_s = ceil(row * 0.01 / 0.047) * 0.047;
        add_stamped(&text, arrival_s > 12 && arrival_s < 13.5 ? 13.5 : arrival_s, row * 7 % 50);
    }
    const Reading *reading = read_text(&text, (FileOptions){0});
    assert_string_equal(reading_codes(reading), "");
    assert_near(reading->info.rate_hz, 100, 0.2);
    assert_rows_in_place(reading, 3000, 0, 0);
}

TEST(a_backlog_and_a_stall_leave_the_rate_as_it_is) {
    static const struct {
        double backlog_s, stall_s, tick_s;
    } CASES[] = {{8, 4.5, 0.001}, {0, 1, 0.001}, {15, 0, 0.016}, {2, 3, 0.047}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text text = {0};
        for (int row = 0; row < 3000; row++) {
            double time_s = row * 0.01;
            double ready_s = time_s < 20 ? CASES[i].backlog_s + time_s / 50
                                         : 20 + CASES[i].stall_s + (time_s - 20) / 50;
            add_stamped(&text, ceil(fmax(time_s, ready_s) / CASES[i].tick_s) * CASES[i].tick_s,
                        row * 7 % 50);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), CASES[i].backlog_s > 0 ? "uneven_timing " : "");
        assert_near(reading->info.rate_hz, 100, 0.3);
        assert_rows_in_place(reading, 3000, 0, 0);
    }
}

TEST(packets_that_come_late_are_put_in_their_place) {
    for (int size = 1; size <= 100; size *= 10) {
        Text text = {0};
        text_add(&text, "millis,v\n");
        for (int place = 0; place < 3000; place++) {
            int turn = place / size % 3;
            int row = place + (turn == 1 ? size : turn == 2 ? -size : 0);
            text_add(&text, "%d,%d.0\n", 10 * row, row * 7 % 50);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), "uneven_timing ");
        assert_near(reading->info.rate_hz, 100, 0);
        assert_rows_in_place(reading, 3000, 0, 0);
    }
}

TEST(two_runs_over_the_same_times_are_not_shuffled_together) {
    for (int offset = 0; offset <= 5; offset += 5) {
        Text text = {0};
        text_add(&text, "millis,v\n");
        for (int row = 0; row < 2000; row++) {
            text_add(&text, "%d,%d\n", row % 1000 * 10 + row / 1000 * offset, row * 7 % 50);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_near(reading->info.rate_hz, 100, 0);
        assert_int_equal(reading->frames.count, 2100);
    }
}

TEST(a_timer_may_wrap_at_16_bits) {
    static const char *const TITLES[] = {"millis", "micros"};
    for (int kind = 0; kind < 4; kind++) {
        Text text = {0};
        text_add(&text, "%s,v\n", TITLES[kind % 2]);
        for (int row = 0; row < 9000; row++) {
            int ticks = (20000 + row * (kind % 2 ? 10000 : 10)) % 65536;
            text_add(&text, "%d,%d\n", kind < 2 ? ticks : ticks - 32768, row * 7 % 50);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), "");
        assert_near(reading->info.rate_hz, 100, 0);
        assert_rows_in_place(reading, 9000, 0, 0);
    }
}

TEST(among_repeated_stamps_a_pause_is_still_a_gap) {
    Text text = {0};
    for (int row = 0; row < 3000; row += row == 1000 ? 301 : 1) {
        add_stamped(&text, ceil(row * 0.01 / 0.047) * 0.047, wave(row * 0.01));
    }
    const Reading *reading = read_text(&text, (FileOptions){0});
    assert_string_equal(reading_codes(reading), "gap ");
    assert_near(reading->info.rate_hz, 100, 0.1);
    assert_in_range(reading->frames.count, 2998, 3002);
}

TEST(repeated_stamps_whose_pace_changes_are_resampled) {
    Text text = {0};
    for (int row = 0; row < 4500; row++) {
        double time_s = row < 3000 ? row * 0.01 : 30 + (row - 3000) * 0.02;
        add_stamped(&text, round(time_s / 0.047) * 0.047, sin(time_s));
    }
    const Reading *reading = read_text(&text, (FileOptions){0});
    assert_string_equal(reading_codes(reading), "uneven_timing ");
    assert_near(reading->frames.items[lround(15 * reading->info.rate_hz)], sin(15), 0.04);
    assert_near(reading->frames.items[lround(45 * reading->info.rate_hz)], sin(45), 0.04);
}

TEST(rows_logged_a_buffer_at_a_time_have_their_mean_rate) {
    Text text = {0};
    text_add(&text, "time_s,v\n");
    for (int row = 0; row < 5000; row++) {
        int burst = row / 50;
        text_add(&text, "%.6f,%d\n", 0.5 * burst + 2e-5 * (row % 50), row * 7 % 50);
    }
    const Reading *reading = read_text(&text, (FileOptions){0});
    assert_string_equal(reading_codes(reading), "uneven_timing ");
    assert_near(reading->info.rate_hz, 100, 0.1);
    assert_rows_in_place(reading, 5000, 0, 0);
}

TEST(a_board_that_restarts_loses_no_rows) {
    Text text = {0};
    text_add(&text, "millis,v\n");
    for (int row = 0; row < 2000; row++) {
        text_add(&text, "%d,%d\n", row < 300 ? 90000 + 10 * row : 10 * (row - 300), row * 7 % 50);
    }
    const Reading *reading = read_text(&text, (FileOptions){0});
    assert_string_equal(reading_codes(reading), "uneven_timing gap ");
    assert_near(reading->info.rate_hz, 100, 0);
    assert_int_equal(reading->frames.count, 2100);
    assert_near(reading->frames.items[2099], 1999 * 7 % 50, 0);
}

TEST(the_rate_option_takes_the_rows_as_they_come) {
    static const char *const TABLES[] = {"time_s,v\n0,0\n0.013,7\n0.02,14\n0.034,21\n0.04,28\n",
                                         "time_s,v\n4,0\n3,7\n2,14\n1,21\n0,28\n",
                                         "time_s,v\n0,0\n1,7\n2,14\n3,21\n1e12,28\n"};
    for (size_t i = 0; i < COUNT_OF(TABLES); i++) {
        const Reading *reading =
            read_bytes(TABLES[i], strlen(TABLES[i]), (FileOptions){.rate_hz = 250});
        assert_true(reading->is_open);
        assert_near(reading->info.rate_hz, 250, 0);
        assert_rows_in_place(reading, 5, 0, 0);
    }
}

// Wide enough that the rows outgrow the memory and go to a temporary file.
TEST(seeking_gives_what_reading_through_does) {
    enum { WIDTH = 250, ROWS = 17500 };
    for (int is_uneven = 0; is_uneven <= 1; is_uneven++) {
        Random random = {2};
        Text text = {0};
        for (int row = 0; row < (is_uneven ? 3000 : ROWS); row += row == 1500 ? 100 : 1) {
            text_add(&text, "%.4f", 0.01 * (row + is_uneven * random_uniform(&random, 0, 0.6)));
            for (int i = 0; i < WIDTH; i++) {
                text_add_bytes(&text, (char[]){',', (char)('0' + random_bits(&random) % 10)}, 2);
            }
            text_add(&text, "\n");
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        Error error;
        Source *source = file_open(scratch_path("table"), &(FileOptions){0}, &error);
        int64_t last = source->info.frame_count - 4;
        const int64_t places[] = {last, 0, 1498, 1550, 1598, last - 700, 7};
        for (size_t i = 0; i < COUNT_OF(places); i++) {
            float frames[4 * WIDTH];
            size_t count = 0;
            assert_true(source_seek(source, places[i], &error));
            assert_true(source_read_fully(source, frames, 4, &count, &error));
            assert_memory_equal(frames, reading->frames.items + places[i] * WIDTH, sizeof frames);
        }
        source_close(source);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rounded_stamps_are_not_resampled),
        cmocka_unit_test(stamps_of_few_digits_or_from_floats_are_not_resampled),
        cmocka_unit_test(a_jump_is_a_gap_of_just_the_missing_rows),
        cmocka_unit_test(uneven_sampling_is_resampled),
        cmocka_unit_test(a_computer_that_stamps_late_changes_nothing),
        cmocka_unit_test(a_backlog_and_a_stall_leave_the_rate_as_it_is),
        cmocka_unit_test(packets_that_come_late_are_put_in_their_place),
        cmocka_unit_test(two_runs_over_the_same_times_are_not_shuffled_together),
        cmocka_unit_test(a_timer_may_wrap_at_16_bits),
        cmocka_unit_test(among_repeated_stamps_a_pause_is_still_a_gap),
        cmocka_unit_test(repeated_stamps_whose_pace_changes_are_resampled),
        cmocka_unit_test(rows_logged_a_buffer_at_a_time_have_their_mean_rate),
        cmocka_unit_test(a_board_that_restarts_loses_no_rows),
        cmocka_unit_test(the_rate_option_takes_the_rows_as_they_come),
        cmocka_unit_test(seeking_gives_what_reading_through_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
