// Numbers with units, and the names that mistyped words stand for.
#include "support/unit.h"

#include "base/array.h"
#include "cli/option_units.h"
#include "cli/spelling.h"

TEST(a_unit_gives_exactly_the_plain_number) {
    static const struct {
        const char *text, *kind;
        double number;
    } CASES[] = {{"9ms", "S", 0.009},  {"0.5min", "S", 30}, {"20 us", "S", 20e-6},
                 {"4kHz", "HZ", 4000}, {"4k", "HZ", 4000},  {"200mV", "V", 0.2},
                 {"1kΩ", "OHMS", 1e3}, {"1e3", "HZ", 1000}, {"624nm", "NM", 624}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        double number = NAN;
        assert_int_equal(quantities_read(CASES[i].text, CASES[i].kind, &number, 1), 1);
        assert_near(number, CASES[i].number, 0);
    }
}

TEST(another_quantitys_unit_and_stray_text_are_refused) {
    static const char *const TEXTS[] = {"5Hz",   "5k", "ms",    "",    "nan",
                                        "1e999", "1,", "1,2,3", "1:30"};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        assert_int_equal(quantities_read(TEXTS[i], "S", (double[2]){0}, 2), 0);
    }
}

TEST(a_slip_finds_its_name_and_another_word_finds_none) {
    static const char *const NAMES[] = {"run", "report", "plot", "simulate", "demod", NULL};
    assert_string_equal(spelling_among("reprot", NAMES), "report");
    assert_string_equal(spelling_among("PLOTT", NAMES), "plot");
    assert_string_equal(spelling_among("sim", NAMES), "simulate");
    assert_string_equal(spelling_among("demodulate", NAMES), "demod");
    assert_null(spelling_among("record", (const char *const[]){"run", "plot", NULL}));
    assert_null(spelling_among("", NAMES));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_unit_gives_exactly_the_plain_number),
        cmocka_unit_test(another_quantitys_unit_and_stray_text_are_refused),
        cmocka_unit_test(a_slip_finds_its_name_and_another_word_finds_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
