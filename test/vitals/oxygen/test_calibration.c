#include "support/unit.h"
#include "vitals/oxygen/calibration.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    bool is_fitted;
    Curve curve;
    Warnings warnings;
    Error error;
} Result;

static Result fit(CalibrationPoint *points, size_t count) {
    VitalsOptions options = vitals_default_options();
    Result result = {0};
    result.is_fitted = calibration_fit(&(CalibrationPoints){points, count, count}, &options,
                                       &result.curve, &result.warnings, &result.error);
    return result;
}

TEST(a_line_and_its_left_out_error_match_a_worked_case) {
    // Through the other two, the lines miss these points by 2, -1 and 2.
    Result result = fit((CalibrationPoint[]){{0.4, 100}, {0.6, 94}, {0.8, 90}}, 3);
    assert_true(result.is_fitted);
    assert_near(result.curve.terms[0], 284.0 / 3 + 15, 1e-9);
    assert_near(result.curve.terms[1], -25, 1e-9);
    assert_near(result.curve.terms[2], 0, 0);
    assert_near(result.curve.calibration.left_out_error_pct, sqrt(3), 1e-9);
    assert_near(result.curve.calibration.ratio_range[1], 0.8, 0);
    assert_near(result.curve.calibration.spo2_range_pct[0], 90, 0);
    assert_int_equal(result.warnings.count, 0);
}

TEST(a_parabola_needs_enough_points_and_a_bend) {
    CalibrationPoint bent[10];
    CalibrationPoint straight[COUNT_OF(bent)];
    for (size_t i = 0; i < COUNT_OF(bent); i++) {
        double r = 0.4 + 0.08 * i;
        bent[i] = (CalibrationPoint){r, 102 + 5 * r - 25 * r * r};
        straight[i] = (CalibrationPoint){r, 110 - 25 * r + (i % 2 ? 0.5 : -0.5)};
    }
    assert_near(fit(bent, COUNT_OF(bent)).curve.terms[2], -25, 1e-6);
    assert_near(fit(bent, 6).curve.terms[2], 0, 0);
    assert_near(fit(straight, COUNT_OF(straight)).curve.terms[2], 0, 0);
}

TEST(readings_that_give_no_slope_are_refused) {
    assert_false(fit(NULL, 0).is_fitted);
    assert_false(fit((CalibrationPoint[]){{0.5, 98}}, 1).is_fitted);
    Result result = fit((CalibrationPoint[]){{0.5, 98}, {0.7, 96}}, 2);
    assert_false(result.is_fitted);
    assert_non_null(strstr(result.error.message, "96.0 to 98.0 %, are too close"));
    result = fit((CalibrationPoint[]){{0.5, 98}, {0.51, 90}}, 2);
    assert_false(result.is_fitted);
    assert_non_null(strstr(result.error.message, "0.500 to 0.510, are too close"));
}

TEST(a_doubtful_fit_is_given_with_a_warning) {
    Result rising = fit((CalibrationPoint[]){{0.5, 90}, {0.6, 94}, {0.7, 98}}, 3);
    assert_true(rising.is_fitted && warnings_have(&rising.warnings, WARNING_SWAPPED));
    Result untested = fit((CalibrationPoint[]){{0.5, 98}, {0.5, 97}, {0.8, 90}}, 3);
    assert_true(untested.is_fitted && warnings_have(&untested.warnings, WARNING_TOO_SHORT));
    assert_true(isnan(untested.curve.calibration.left_out_error_pct));
    Result poor = fit((CalibrationPoint[]){{0.5, 98}, {0.6, 80}, {0.7, 95}, {0.8, 80}}, 4);
    assert_true(poor.is_fitted && warnings_have(&poor.warnings, WARNING_OUT_OF_RANGE));
    Result low = fit((CalibrationPoint[]){{0.6, 95}, {1, 85}, {1.8, 65}}, 3);
    assert_true(low.is_fitted && warnings_have(&low.warnings, WARNING_OUT_OF_RANGE));
}

TEST(a_parabola_that_turns_among_its_readings_gives_way_to_a_line) {
    CalibrationPoint points[10];
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        double r = 0.4 + 0.08 * i;
        points[i] = (CalibrationPoint){r, 99 - 50 * (r - 0.55) * (r - 0.55)};
    }
    Curve curve = fit(points, COUNT_OF(points)).curve;
    assert_near(curve.terms[2], 0, 0);
    assert_near(curve.terms[1], -100 * (0.76 - 0.55), 1e-9); // the slope at the mean R
}

static double ratio_in_a_dip(double time_s) {
    return 0.5 + 0.4 * exp(-pow((time_s - 60) / 12, 2));
}

TEST(a_late_log_gives_a_point_on_its_own_line_for_each_10_s) {
    Second seconds[120];
    Reading rows[100];
    for (size_t i = 0; i < COUNT_OF(seconds); i++) {
        seconds[i] = (Second){i, .ratio_r = ratio_in_a_dip(i)};
    }
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rows[i] = (Reading){20 + i, {NAN, 110 - 25 * ratio_in_a_dip(20.0 + i - 9), NAN}};
    }
    CalibrationPoints points = {0};
    double lag_s;
    assert_true(calibration_add_log(&points, &(Series){seconds, .count = COUNT_OF(seconds)},
                                    &(ReadingList){rows, .count = COUNT_OF(rows)}, &lag_s));
    assert_near(lag_s, 9, 0);
    assert_int_equal(points.count, 10);
    for (size_t i = 0; i < points.count; i++) {
        assert_near(points.items[i].spo2_pct, 110 - 25 * points.items[i].ratio_r, 1e-9);
    }
    free(points.items);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_and_its_left_out_error_match_a_worked_case),
        cmocka_unit_test(a_parabola_needs_enough_points_and_a_bend),
        cmocka_unit_test(readings_that_give_no_slope_are_refused),
        cmocka_unit_test(a_doubtful_fit_is_given_with_a_warning),
        cmocka_unit_test(a_parabola_that_turns_among_its_readings_gives_way_to_a_line),
        cmocka_unit_test(a_late_log_gives_a_point_on_its_own_line_for_each_10_s),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
