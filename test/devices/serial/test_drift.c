#include "support/unit.h"

#include "devices/serial/drift.h"

// Whether a stream that is said to have 100 Hz is warned of after coming at this pace.
static bool warns(double pace_hz, int duration_s, bool may_be_replay) {
    Drift drift = drift_start();
    for (int second = 0; second <= duration_s; second++) {
        drift_note(&drift, lround(second * pace_hz), 500 + second, 100, may_be_replay);
    }
    static Warnings warnings;
    warnings.count = 0;
    drift_warn(&drift, 100, &warnings);
    return warnings_have(&warnings, WARNING_UNEVEN_TIMING);
}

TEST(a_pace_that_stays_off_the_rate_is_warned_of_unless_it_is_a_replay) {
    assert_false(warns(101, 600, false));
    assert_false(warns(90, 10, false));
    assert_true(warns(90, 30, false));
    assert_true(warns(150, 30, true));
    assert_false(warns(5000, 30, true));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pace_that_stays_off_the_rate_is_warned_of_unless_it_is_a_replay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
