// A carrier's frequency between jumps in its phase.
#include "support/unit.h"

#include "base/random.h"
#include "dsp/carrier_parts.h"

enum { RATE_HZ = 2756, LENGTH = 4096 };

static float samples[LENGTH];
static const Glimpse GLIMPSE = {samples, 1, LENGTH, RATE_HZ};

TEST(a_jump_does_not_hide_the_true_frequency) {
    Random random = {1};
    for (int trial = 0; trial < 100; trial++) {
        double jump_s = random_uniform(&random, 0.3, 1.2);
        double jump_rad = random_uniform(&random, 2, 4);
        for (size_t i = 0; i < LENGTH; i++) {
            double t = (double)i / RATE_HZ;
            samples[i] = sin(2 * M_PI * 327 * t + (t > jump_s ? jump_rad : 0));
        }
        assert_near(carrier_between_jumps_hz(GLIMPSE, 327.1), 327, 0.005);
    }
}

TEST(a_neighbour_20_hz_or_more_away_is_no_jump) {
    Random random = {2};
    for (int trial = 0; trial < 4000; trial++) {
        double other_hz = 327 + (trial % 2 == 0 ? 1 : -1) * random_uniform(&random, 20, 45);
        double size = pow(10, random_uniform(&random, -1, 3));
        double phase = random_uniform(&random, 0, 2 * M_PI);
        for (size_t i = 0; i < LENGTH; i++) {
            double t = (double)i / RATE_HZ;
            samples[i] = sin(2 * M_PI * 327 * t) + size * sin(2 * M_PI * other_hz * t + phase);
        }
        assert_near(carrier_between_jumps_hz(GLIMPSE, 327), 327, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_jump_does_not_hide_the_true_frequency),
        cmocka_unit_test(a_neighbour_20_hz_or_more_away_is_no_jump),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
