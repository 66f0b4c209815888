// Tables whose samples run across.
#include "support/unit.h"

#include "support/reading.h"

#include <string.h>

TEST(each_long_line_is_a_channel_however_it_is_written) {
    enum { COUNT = 20000 };
    static const struct {
        const char *starts[2], *between, *end, *second_name;
    } CASES[] = {{{"", ""}, ",", "\n", "ch2"},
                 {{"  ", "  "}, "   ", "\n", "ch2"},
                 {{"\xEF\xBB\xBFred;", "ir;"}, ";", ";\r\n", "ir"},
                 {{"\"LED 1\"\t", "\"LED 2\"\t"}, "\t", "\r", "LED 2"},
                 {{"red = [", "ir = ["}, ", ", "];\n", "ir"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text text = {0};
        text_add(&text, "%s", i == 2 ? "" : "fs = 250,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,\n");
        for (int line = 0; line < 2; line++) {
            text_add(&text, "%s", CASES[i].starts[line]);
            for (int k = 0; k < COUNT; k++) {
                text_add(&text, "%d.5%s", line + k * 7 % 50,
                         k + 1 < COUNT ? CASES[i].between : CASES[i].end);
            }
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_true(i == 2 || reading->info.rate_hz == 250);
        assert_string_equal(reading->info.channels[1].name, CASES[i].second_name);
        assert_int_equal(reading->frames.count, 2 * COUNT);
        for (int k = 0; k < 2 * COUNT; k++) {
            assert_near(reading->frames.items[k], k % 2 + k / 2 * 7 % 50 + 0.5, 0);
        }
    }
}

TEST(a_row_whose_first_samples_are_missing_stays_in_step) {
    static const struct {
        const char *starts[2];
    } CASES[] = {{{",,", "0,7,"}},
                 {{"x,?,", "0,7,"}},
                 {{"red,,,", "ir,0,7,"}},
                 {{"\"red, raw\",--,--,", "ir,0,7,"}}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text text = {0};
        for (int line = 0; line < 2; line++) {
            text_add(&text, "%s", CASES[i].starts[line]);
            for (int k = 2; k < 200; k++) {
                text_add(&text, "%d%c", k * 7 % 50 + (line == 0 ? 100 : 0), k < 199 ? ',' : '\n');
            }
        }
        const Reading *reading = read_text(&text, (FileOptions){0});
        assert_int_equal(reading->info.channel_count, 2);
        assert_true(reading->frames.count >= 2 * 198);
        for (size_t k = reading->frames.count - 2 * 198; k < reading->frames.count; k += 2) {
            assert_near(reading->frames.items[k] - reading->frames.items[k + 1], 100, 0);
        }
    }
}

TEST(a_wide_table_with_titles_stays_as_it_is) {
    Text text = {0};
    for (int line = 0; line < 4; line++) {
        for (int k = 0; k < 40; k++) {
            text_add(&text, "%s%d%c", line == 0 ? "A" : "", line == 0 ? k : (k + line * line) % 3,
                     k < 39 ? ',' : '\n');
        }
    }
    assert_int_equal(read_text(&text, (FileOptions){0})->info.channel_count, 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_long_line_is_a_channel_however_it_is_written),
        cmocka_unit_test(a_row_whose_first_samples_are_missing_stays_in_step),
        cmocka_unit_test(a_wide_table_with_titles_stays_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
