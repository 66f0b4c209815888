#include "support/unit.h"

#include "base/random.h"
#include "output/csv.h"

#include <stdlib.h>

static Csv csv;

static const char *written(void) {
    csv.buffer[csv.used] = '\0';
    csv.used = 0;
    csv.is_in_row = false;
    return csv.buffer;
}

TEST(fixed_numbers_are_those_of_printf) {
    Random random = {11};
    for (int trial = 0; trial < 50000; trial++) {
        int decimals = (int)(random_bits(&random) % 10);
        double value =
            (trial % 2 ? 1 : -1) * pow(10, random_uniform(&random, -decimals, 11 - decimals));
        char wanted[64];
        snprintf(wanted, sizeof wanted, "%.*f", decimals, value);
        csv_fixed(&csv, value, decimals);
        assert_string_equal(written(), wanted);
    }
}

TEST(significant_digits_hold_at_any_size) {
    Random random = {12};
    for (int trial = 0; trial < 50000; trial++) {
        double value = (trial % 2 ? 1 : -1) * pow(10, random_uniform(&random, -40, 40));
        csv_significant(&csv, value, 7);
        assert_near(strtod(written(), NULL) / value, 1, 5.01e-7);
    }
}

TEST(what_is_no_number_is_an_empty_cell_and_zero_has_no_sign) {
    csv_fixed(&csv, NAN, 2);
    csv_significant(&csv, INFINITY, 3);
    csv_fixed(&csv, -0.001, 2);
    csv_significant(&csv, 0, 3);
    assert_string_equal(written(), ",,0.00,0");
}

TEST(text_is_quoted_and_never_a_formula) {
    const char *const cases[][2] = {{"plain.wav", "plain.wav"}, {"a,\"b\"\n", "\"a,\"\"b\"\"\n\""},
                                    {"=1+1", "\"'=1+1\""},      {" @SUM(A1)", "\"' @SUM(A1)\""},
                                    {"-2", "\"'-2\""},          {"a;=1", "\"a;=1\""}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        csv_text(&csv, cases[i][0]);
        assert_string_equal(written(), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_numbers_are_those_of_printf),
        cmocka_unit_test(significant_digits_hold_at_any_size),
        cmocka_unit_test(what_is_no_number_is_an_empty_cell_and_zero_has_no_sign),
        cmocka_unit_test(text_is_quoted_and_never_a_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
