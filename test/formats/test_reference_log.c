#include "support/unit.h"

#include "base/array.h"
#include "formats/reference_log.h"

#include <stdlib.h>
#include <string.h>

static Warnings warnings;

static ReadingList read_log(const char *text) {
    ReadingList log;
    Error error = {0};
    warnings.count = 0;
    reference_load(scratch_file("log.csv", text, strlen(text)), &log, &warnings, &error);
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
    assert_true(warnings_have(&warnings, WARNING_AMBIGUOUS));
    free(log.items);
}

TEST(a_typed_log_is_read_as_it_was_meant) {
    static const struct {
        const char *text, *doubt; // NULL for none
    } CASES[] = {
        {"Time,SpO2,Pulse\n30,97,72\n50,96,73\n70,100,74", NULL},
        {"TIME_S,SPO2_PCT,HR_BPM\r30,97,72\r50,96,73\r70,100,74\r", NULL},
        {"Time (min),SpO₂ (%),Pulse rate (bpm)\n0:30,97,72\n0:50,96,73\n1:10,100,74\n", NULL},
        {"Time\tO2 sat\tHeart Rate\n30\t97%\t72\n50\t96%\t73\n1:10\t100%\t74\n", NULL},
        {"Time;%SpO2;PRbpm\n0:00:30;97;72\n0:00:50;96;73\n0:01:10;100;74\n", NULL},
        {"Time,SpO2,HR\n00:30:00,97,72\n00:50:00,96,73\n01:10:00,100,74\n", "stopwatch"},
        {"time_s,SpO2,HR\n30,0.97,72\n50,0.96,73\n70,1,74\n", "taken as 100 %"},
        {"Time,SpO2,HR\n20,98?,71\n30,97,72\n50,96,73\n70,100,74\n", "line 2"},
        {"Time,SpO2,HR\n30,97,72\n4O,97,72\n50,96,73\n70,100,74\n", "line 3"},
        {"Time,SpO2,HR\n30,97,72\n,97,72\n50,96,73\n70,100,74\n", "no time"},
        {"Time,SpO2,HR,Pulse\n30,97,72,1\n50,96,73,1\n70,100,74,1\n", "'Pulse' is not"},
    };
    static const double SPO2_PCT[] = {97, 96, 100};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        ReadingList log = read_log(CASES[i].text);
        assert_int_equal(log.count, 3);
        for (size_t row = 0; row < COUNT_OF(SPO2_PCT); row++) {
            assert_near(log.items[row].time_s, 30 + 20 * row, 0);
            assert_near(log.items[row].value[MEASURE_SPO2], SPO2_PCT[row], 0);
            assert_near(log.items[row].value[MEASURE_HEART_RATE], 72 + row, 0);
        }
        assert_int_equal(warnings.count, CASES[i].doubt != NULL);
        assert_true(CASES[i].doubt == NULL || strstr(warnings.items[0].message, CASES[i].doubt));
        free(log.items);
    }
}

TEST(times_that_may_be_minutes_are_doubted_and_the_remedy_serves) {
    free(read_log("Time,SpO2\n0.5,97\n1,96\n1.5,95\n").items);
    assert_non_null(strstr(warnings.items[0].message, "time_min"));
    ReadingList log = read_log("time_min,SpO2\n0.5,97\n1,96\n1.5,95\n");
    assert_near(log.items[2].time_s, 90, 0);
    assert_int_equal(warnings.count, 0);
    free(log.items);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_keep_their_own_times_and_empty_cells),
        cmocka_unit_test(one_row_is_enough),
        cmocka_unit_test(clock_times_count_from_the_first_row),
        cmocka_unit_test(a_typed_log_is_read_as_it_was_meant),
        cmocka_unit_test(times_that_may_be_minutes_are_doubted_and_the_remedy_serves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
