// The whole lock-in's response, against what is known of single-pole sections.
#include "support/unit.h"

#include "base/array.h"
#include "instrument/chain_response.h"

TEST(slow_sections_alone_set_the_response) {
    static const double TAUS_S[] = {0.2, 5};
    for (size_t i = 0; i < COUNT_OF(TAUS_S); i++) {
        ChainResponse chain = chain_response(2, TAUS_S[i]);
        assert_near(chain.noise_bandwidth_hz * TAUS_S[i], 0.125, 0.002);
        assert_near(chain.bandwidth_hz * TAUS_S[i], sqrt(sqrt(2) - 1) / (2 * M_PI), 0.002);
        // Two poles reach 1 % after 0.149 time constants, and 99 % after 6.64.
        assert_near(chain.settling_s / TAUS_S[i], 6.64 - 0.149, 0.1);
    }
}

TEST(fast_sections_leave_it_to_the_decimation_filter) {
    ChainResponse chain = chain_response(2, 1e-4);
    assert_true(chain.bandwidth_hz > 10 && chain.bandwidth_hz < 20);
    assert_true(chain.settling_s > 0.2);
}

TEST(each_section_passes_half_the_power_at_its_corner) {
    assert_near(chain_pulse_gain(2, 1 / (2 * M_PI), 60), 0.5, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slow_sections_alone_set_the_response),
        cmocka_unit_test(fast_sections_leave_it_to_the_decimation_filter),
        cmocka_unit_test(each_section_passes_half_the_power_at_its_corner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
