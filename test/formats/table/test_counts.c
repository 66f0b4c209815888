// Whole counts that were stored wrongly come back, and sound ones that look alike stay.
#include "support/unit.h"

#include "support/reading.h"

enum { ROWS = 3000 };

static long pulse(int row, long level) {
    return level + lround(400 * sin(0.08 * row)) + row * 7 % 11;
}

static void assert_pulse(const Reading *reading, long level, const char *codes) {
    assert_string_equal(reading_codes(reading), codes);
    assert_int_equal(reading->frames.count, ROWS);
    for (int row = 0; row < ROWS; row++) {
        assert_near(reading->frames.items[row], pulse(row, level), 0);
    }
}

TEST(counts_that_wrap_are_joined_up_from_either_side) {
    static const long LEVELS[] = {32500, 33000, 65300, 65800};
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        Text text = {0};
        long lowest = LEVELS[i] < 40000 ? -32768 : 0;
        for (int row = 0; row < ROWS; row++) {
            text_add(&text, "%ld\n", (pulse(row, LEVELS[i]) - lowest) % 65536 + lowest);
        }
        assert_pulse(read_text(&text, (FileOptions){0}), LEVELS[i], "ambiguous ");
    }
}

TEST(a_square_wave_and_a_leap_to_the_rail_are_no_wraps) {
    static const long LEVELS[][2] = {{-31000, 31000}, {0, 65535}, {-32768, 32767}, {900, 60000}};
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        Text text = {0};
        for (int row = 0; row < ROWS; row++) {
            text_add(&text, "%ld\n", row / 300 % 2 ? LEVELS[i][1] : LEVELS[i][0] + row * 7 % 11);
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_string_equal(reading_codes(reading), "");
        assert_near(reading->frames.items[ROWS - 1], LEVELS[i][1], 0);
    }
}

TEST(trailing_zeros_are_put_back) {
    static const long LEVELS[] = {120000, 100000, 5000};
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        Text text = {0};
        for (int row = 0; row < ROWS; row++) {
            long count = pulse(row, LEVELS[i]);
            while (count % 10 == 0) {
                count /= 10;
            }
            text_add(&text, "%ld\n", count);
        }
        assert_pulse(read_text(&text, (FileOptions){0}), LEVELS[i], "dropped ");
    }
}

TEST(a_true_fall_to_a_tenth_stays) {
    Text text = {0};
    for (int row = 0; row < ROWS; row++) {
        text_add(&text, "%ld\n", pulse(row, 120000) / (row < 500 ? 1 : 10));
    }
    const Reading *reading = read_text(&text, (FileOptions){0});
    assert_string_equal(reading_codes(reading), "");
    assert_near(reading->frames.items[ROWS - 1], 12000, 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_that_wrap_are_joined_up_from_either_side),
        cmocka_unit_test(a_square_wave_and_a_leap_to_the_rail_are_no_wraps),
        cmocka_unit_test(trailing_zeros_are_put_back),
        cmocka_unit_test(a_true_fall_to_a_tenth_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
