#include "support/unit.h"

#include "formats/reference_log.h"

#include <stdlib.h>
#include <string.h>

static ReadingList read_log(const char *text) {
    ReadingList log;
    Error error = {0};
    reference_load(scratch_file("log.csv", text, strlen(text)), &log, &(Warnings){0}, &error);
    assert_string_equal(error.message, "");
    return log;
}

TEST(rows_keep_their_own_times_and_empty_cells) {
    ReadingList log = read_log("time_s;HR_bpm;spo2_pct\n8,5;70;\n9,25;;97\n40;72;96,5\n");
    assert_int_equal(log.count, 3);
    assert_near(log.items[0].time_s, 8.5, 0);
    assert_near(log.items[2].time_s, 40, 0);
    assert_true(isnan(log.items[1].value[MEASURE_HEART_RATE]));
    assert_true(isnan(log.items[0].value[MEASURE_SPO2]));
    assert_near(log.items[2].value[MEASURE_SPO2], 96.5, 0);
    assert_true(isnan(log.items[2].value[MEASURE_BREATHING]));
    free(log.items);
}

TEST(one_row_is_enough) {
    ReadingList log = read_log("time_s,spo2_pct\n2,97");
    assert_int_equal(log.count, 1);
    assert_near(log.items[0].time_s, 2, 0);
    assert_near(log.items[0].value[MEASURE_SPO2], 97, 0);
    free(log.items);
}

TEST(clock_times_count_from_the_first_row) {
    ReadingList log = read_log("Time,hr_bpm\n23:59:58,70\n00:00:03,71\n");
    assert_near(log.items[0].time_s, 0, 0);
    assert_near(log.items[1].time_s, 5, 0);
    free(log.items);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_keep_their_own_times_and_empty_cells),
        cmocka_unit_test(one_row_is_enough),
        cmocka_unit_test(clock_times_count_from_the_first_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
