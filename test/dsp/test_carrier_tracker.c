// When the carrier's phase-locked loop says that it is locked.
#include "base/random.h"
#include "dsp/carrier_tracker.h"
#include "dsp/light.h"
#include "support/unit.h"

// In a minute of a steady carrier in noise with a deviation of 1.
static double locked_s(double amplitude) {
    Random random = {1};
    Tracker tracker = tracker_make(500);
    double locked = 0;
    for (int i = 0; i < 60 * LIGHT_RATE_HZ; i++) {
        float x = amplitude + random_normal(&random);
        float y = random_normal(&random);
        tracker_process(&tracker, &x, &y, 1);
        locked += tracker.is_locked;
    }
    return locked / LIGHT_RATE_HZ;
}

TEST(noise_never_locks_and_a_carrier_does_within_3_s) {
    assert_near(locked_s(0), 0, 0);
    assert_between(locked_s(3), 57, 59);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_never_locks_and_a_carrier_does_within_3_s),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
