#include "support/unit.h"

#include "formats/table/table_log.h"

#include <string.h>

static TableLog read_log(const char *text) {
    TableLog log;
    Error error = {0};
    table_log_read(scratch_file("log.csv", text, strlen(text)), &log, &error);
    assert_string_equal(error.message, "");
    return log;
}

TEST(rows_keep_their_own_times_and_empty_cells) {
    TableLog log = read_log("time_s;HR_bpm;spo2_pct\n8,5;70;\n9,25;;97\n40;72;96,5\n");
    assert_int_equal(log.row_count, 3);
    assert_near(log.times_s[0], 8.5, 0);
    assert_near(log.times_s[2], 40, 0);
    assert_true(isnan(table_log_column(&log, "hr_bpm")[1]));
    assert_true(isnan(table_log_column(&log, "spo2_pct")[0]));
    assert_near(table_log_column(&log, "spo2_pct")[2], 96.5, 0);
    assert_null(table_log_column(&log, "resp_brpm"));
    table_log_free(&log);
}

TEST(one_row_is_enough) {
    TableLog log = read_log("time_s,spo2_pct\n2,97");
    assert_int_equal(log.row_count, 1);
    assert_near(log.times_s[0], 2, 0);
    assert_near(table_log_column(&log, "spo2_pct")[0], 97, 0);
    table_log_free(&log);
}

TEST(clock_times_count_from_the_first_row) {
    TableLog log = read_log("Time,hr_bpm\n23:59:58,70\n00:00:03,71\n");
    assert_near(log.times_s[0], 0, 0);
    assert_near(log.times_s[1], 5, 0);
    table_log_free(&log);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_keep_their_own_times_and_empty_cells),
        cmocka_unit_test(one_row_is_enough),
        cmocka_unit_test(clock_times_count_from_the_first_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
