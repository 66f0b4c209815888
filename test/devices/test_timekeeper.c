#include "support/unit.h"

#include "base/random.h"
#include "devices/timekeeper.h"

enum { RATE_HZ = 1000, BLOCK = 50 };

// A device whose clock is 200 ppm slow, and whose blocks arrive up to 30 ms late.
typedef struct {
    Timekeeper keeper;
    Random random;
    uint64_t taken, found;
} Device;

static double taken_s(const Device *device) {
    return 7 + 1.0002 * (double)device->taken / RATE_HZ;
}

// Nothing arrives before not_before_s, as when the reader is held up.
static void deliver(Device *device, double seconds, double not_before_s) {
    for (int i = 0; i < seconds * RATE_HZ / BLOCK; i++) {
        device->taken += BLOCK;
        device->found += timekeeper_find_slip(&device->keeper);
        double arrival_s = taken_s(device) + random_uniform(&device->random, 0, 0.03);
        timekeeper_count(&device->keeper, BLOCK, fmax(arrival_s, not_before_s));
    }
}

TEST(an_overrun_after_an_hour_is_measured_despite_drift_and_a_stale_buffer) {
    Device device = {timekeeper_start(RATE_HZ), {1}, 0, 0};
    deliver(&device, 3600, 0);
    deliver(&device, 2, taken_s(&device) + 10);
    device.taken += 8000;
    assert_near((double)timekeeper_bridge(&device.keeper, taken_s(&device)), 8000, 4);
    deliver(&device, 20, 0);
    assert_int_equal(device.found, 0);
}

TEST(a_loss_that_the_device_keeps_quiet_about_is_found_once) {
    for (int start = 0; start < 12; start++) {
        Device device = {timekeeper_start(RATE_HZ), {2}, 0, 0};
        deliver(&device, 10 + start / 4.0, 0);
        device.taken += 700;
        deliver(&device, 30, 0);
        // Within the delay of one arrival, which may be all that the last good window holds.
        assert_near((double)device.found, 700, 30);
    }
}

TEST(a_backlog_that_arrives_late_but_whole_is_no_loss) {
    for (int backlog_s = 1; backlog_s < 30; backlog_s++) {
        Device device = {timekeeper_start(RATE_HZ), {3}, 0, 0};
        deliver(&device, 10, 0);
        deliver(&device, 50, taken_s(&device) + backlog_s);
        assert_int_equal(device.found, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_overrun_after_an_hour_is_measured_despite_drift_and_a_stale_buffer),
        cmocka_unit_test(a_loss_that_the_device_keeps_quiet_about_is_found_once),
        cmocka_unit_test(a_backlog_that_arrives_late_but_whole_is_no_loss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
