#include "support/unit.h"
#include "vitals/oxygen/curve.h"
#include "vitals/oxygen/haemoglobin.h"

static const double USUAL_NM[] = {660, 940};
static const double BENCH_NM[] = {624, 940};
static const Curve STANDARD = {.kind = CURVE_STANDARD};
static const Curve BEER_LAMBERT = {.kind = CURVE_BEER_LAMBERT};

TEST(extinction_is_the_published_value_or_between_two) {
    assert_near(haemoglobin_extinction(660).reduced, 3226.56, 1e-9);
    assert_near(haemoglobin_extinction(940).oxygenated, 1214, 1e-9);
    assert_near(haemoglobin_extinction(805).oxygenated, (816 + 864) / 2.0, 1e-9);
    assert_near(haemoglobin_extinction(805).reduced, (761.72 + 717.08) / 2, 1e-9);
    assert_near(haemoglobin_extinction(600).oxygenated, 3200, 1e-9);
    assert_near(haemoglobin_extinction(2000).reduced, 359.656, 1e-9);
}

TEST(beer_lambert_gives_the_worked_values) {
    static const double IR_RED_SPO2[][3] = {{0.1170, 0.4657, 96.35},
                                            {0.253, 0.584, 95.0},
                                            {0.144, 0.450, 94.2},
                                            {1.95, 1.34, 93.2},
                                            {2.75, 1.37, 98.1}};
    for (size_t i = 0; i < COUNT_OF(IR_RED_SPO2); i++) {
        const double *row = IR_RED_SPO2[i];
        assert_near(curve_spo2_pct(&BEER_LAMBERT, USUAL_NM, log(row[1]) / log(row[0])), row[2],
                    0.06);
    }
}

TEST(the_standard_curve_reads_the_same_blood_alike_under_other_leds) {
    assert_near(curve_spo2_pct(&STANDARD, USUAL_NM, 0.6), 95, 1e-9);
    // Blood of 90 % saturation absorbs 610.296 at 660 nm, 1287.28 at 624 and 1161.944 at 940.
    double spo2_pct = 110 - 25 * 610.296 / 1161.944;
    assert_near(curve_spo2_pct(&STANDARD, BENCH_NM, 1287.28 / 1161.944), spo2_pct, 1e-6);
    assert_near(curve_standard_ratio(BENCH_NM, spo2_pct), 1287.28 / 1161.944, 1e-6);
}

TEST(a_parabola_goes_on_straight_beyond_its_range) {
    Curve curve = {CURVE_CALIBRATED, {120, -50, 15}, .calibration = {.ratio_range = {0.5, 1}}};
    assert_near(curve_spo2_pct(&curve, USUAL_NM, 0.8), 89.6, 1e-9);
    assert_near(curve_spo2_pct(&curve, USUAL_NM, 3), 85 - 20 * 2, 1e-9);
    assert_near(curve_spo2_pct(&curve, USUAL_NM, 0.3), 98.75 + 35 * 0.2, 1e-9);
}

TEST(a_curve_describes_itself) {
    char text[CURVE_TEXT_SIZE];
    curve_describe(&STANDARD, USUAL_NM, text, sizeof text);
    assert_string_equal(text, "standard curve, 110 - 25 R, for 660 and 940 nm");
    curve_describe(&(Curve){CURVE_LINEAR, .terms = {104, -17}}, USUAL_NM, text, sizeof text);
    assert_string_equal(text, "linear curve, 104 - 17 R");
    text[0] = '\0';
    curve_append_formula(&(Curve){.terms = {102, 5, -25}}, text, sizeof text);
    assert_string_equal(text, "102 + 5 R - 25 R^2");
}

TEST(the_two_haemoglobins_cross_only_at_the_isosbestic_point_near_800_nm) {
    for (int nm = HAEMOGLOBIN_SHORTEST_NM; nm <= HAEMOGLOBIN_LONGEST_NM; nm++) {
        Extinction extinction = haemoglobin_extinction(nm);
        assert_true(extinction.reduced > extinction.oxygenated ? nm < 805 : nm > 795);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(extinction_is_the_published_value_or_between_two),
        cmocka_unit_test(beer_lambert_gives_the_worked_values),
        cmocka_unit_test(the_standard_curve_reads_the_same_blood_alike_under_other_leds),
        cmocka_unit_test(a_parabola_goes_on_straight_beyond_its_range),
        cmocka_unit_test(a_curve_describes_itself),
        cmocka_unit_test(the_two_haemoglobins_cross_only_at_the_isosbestic_point_near_800_nm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
