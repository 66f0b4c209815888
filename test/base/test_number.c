#include "support/unit.h"

#include "base/array.h"
#include "base/number.h"
#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { LONGEST = 1200 };

// Both parsers, with either mark, end where strtod does and give its very bits.
static void assert_as_strtod(const char *number) {
    char *end = NULL;
    double wanted = strtod(number, &end);
    for (const char *mark = ".,"; *mark != '\0'; mark++) {
        char text[LONGEST + NUMBER_PADDING] = "";
        for (size_t i = 0; number[i] != '\0'; i++) {
            text[i] = (char)(number[i] == '.' ? *mark : number[i]);
        }
        double values[2] = {0};
        const char *ends[] = {number_parse(text, *mark, &values[0]),
                              number_parse_padded(text, *mark, &values[1])};
        for (size_t i = 0; i < COUNT_OF(ends); i++) {
            bool is_same = end == number
                               ? ends[i] == NULL
                               : ends[i] == text + (end - number) && values[i] == wanted &&
                                     signbit(values[i]) == signbit(wanted);
            assert_string_equal(is_same ? "" : text, "");
        }
    }
}

TEST(hard_cases_match_strtod) {
    static const char *const CASES[] = {"0",
                                        "-0",
                                        "+1",
                                        "1.",
                                        ".5",
                                        "-.5e1",
                                        ".",
                                        "-",
                                        "",
                                        "e5",
                                        "1e",
                                        "1e+",
                                        "1E+02x",
                                        "1.5.5",
                                        "12:00",
                                        "1/2",
                                        "9007199254740993",
                                        "9007199254740992.5",
                                        "9007199254740993.0000000000000000001",
                                        "1e22",
                                        "1e23",
                                        "1e-22",
                                        "1e-23",
                                        "18446744073709551615",
                                        "18446744073709551616",
                                        "0.00000000000000000000000000001",
                                        "1.7976931348623157e308",
                                        "1.7976931348623159e308",
                                        "2.2250738585072011e-308",
                                        "4.9e-324",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "1e99999999999999999999",
                                        "1e-99999999999999999999",
                                        "0e999",
                                        "000000000000000000000000012.5",
                                        "1.2345678\xB0"};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_as_strtod(CASES[i]);
    }
}

TEST(random_numbers_in_every_style_match_strtod) {
    Random random = {5};
    for (int i = 0; i < 30000; i++) {
        double value = random_normal(&random) * pow(10, random_uniform(&random, -30, 30));
        char text[3][LONGEST];
        snprintf(text[0], LONGEST, "%.*g", i % 22, value);
        snprintf(text[1], LONGEST, "%.*E", i % 22, value);
        snprintf(text[2], LONGEST, "%.*f", i % 22, value);
        for (size_t k = 0; k < COUNT_OF(text); k++) {
            assert_as_strtod(text[k]);
        }
    }
}

TEST(numbers_at_and_beside_a_tie_match_strtod) {
    Random random = {6};
    for (int i = 0; i < 5000; i++) {
        double below = random_uniform(&random, 1, 2) * pow(10, i % 30 - 15);
        long double tie = ((long double)below + nextafter(below, INFINITY)) / 2;
        char text[LONGEST];
        snprintf(text, sizeof text, "%.18Le", tie);
        assert_as_strtod(text);
        int length = snprintf(text, sizeof text, "%.900Lf", tie);
        assert_as_strtod(text);
        text[length - 1] = '1';
        assert_as_strtod(text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hard_cases_match_strtod),
        cmocka_unit_test(random_numbers_in_every_style_match_strtod),
        cmocka_unit_test(numbers_at_and_beside_a_tie_match_strtod),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
