// The rate meter on made-up arrival times, so that no test depends on this computer's pace.
#include "support/unit.h"

#include "base/array.h"
#include "devices/rate_meter.h"

#include <stdlib.h>

enum { SEEDS = 40 };

typedef struct {
    double rate_hz, block_s;
    double most_delay_s;      // one arrival in three is late by up to this, the rest by 2 ms
    double backlog_s;         // old frames that come with the first block
    double loss_at_s, lost_s; // frames that never come
} Stream;

typedef struct {
    RateVerdict verdict;
    double rate_hz, after_s;
} Outcome;

static Outcome measure(Stream stream, double stated_hz, long seed) {
    static RateMeter meter;
    meter = (RateMeter){0};
    srand48(seed);
    Outcome outcome = {.verdict = RATE_UNDECIDED};
    for (int block = 1; outcome.verdict == RATE_UNDECIDED && outcome.after_s < 8.5; block++) {
        double taken_s = block * stream.block_s;
        double lost_s = fmin(fmax(taken_s - stream.loss_at_s, 0), stream.lost_s);
        double delay_s = drand48() * (drand48() < 1.0 / 3 ? stream.most_delay_s : 0.002);
        outcome.after_s = fmax(outcome.after_s, taken_s + delay_s);
        rate_meter_add(&meter, (taken_s + stream.backlog_s - lost_s) * stream.rate_hz,
                       1000 + outcome.after_s);
        outcome.verdict = rate_meter_judge(&meter, stated_hz);
    }
    outcome.rate_hz = rate_meter_hz(&meter);
    return outcome;
}

TEST(a_true_rate_is_confirmed_within_two_seconds) {
    for (long seed = 0; seed < SEEDS; seed++) {
        Outcome outcome = measure((Stream){48004, 0.02, .most_delay_s = 0.02}, 48000, seed);
        assert_int_equal(outcome.verdict, RATE_AS_STATED);
        assert_between(outcome.after_s, 1, 2);
    }
}

TEST(a_wrong_rate_is_measured_to_two_parts_in_a_thousand) {
    static const double STATED_HZ[] = {2000, 2666.67, 3920, 4060, 8000};
    for (size_t i = 0; i < COUNT_OF(STATED_HZ); i++) {
        for (long seed = 0; seed < SEEDS; seed++) {
            Outcome outcome =
                measure((Stream){4000, 0.02, .most_delay_s = 0.05}, STATED_HZ[i], seed);
            assert_int_equal(outcome.verdict, RATE_DIFFERS);
            assert_near(outcome.rate_hz, 4000, 8);
        }
    }
}

TEST(delays_a_backlog_and_lost_frames_are_no_wrong_rate) {
    static const Stream STREAMS[] = {
        {22050, 0.02, .most_delay_s = 0.3},
        {22050, 0.2, .most_delay_s = 0.05},
        {22050, 0.05, .backlog_s = 2},
        {22050, 0.02, .loss_at_s = 0.7, .lost_s = 0.3},
        {22050, 0.02, .most_delay_s = 0.05, .loss_at_s = 1, .lost_s = 1.5},
        {25, 0.04, .most_delay_s = 0.016},
    };
    for (size_t i = 0; i < COUNT_OF(STREAMS); i++) {
        for (long seed = 0; seed < SEEDS; seed++) {
            Outcome outcome = measure(STREAMS[i], STREAMS[i].rate_hz, seed);
            assert_int_not_equal(outcome.verdict, RATE_DIFFERS);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_true_rate_is_confirmed_within_two_seconds),
        cmocka_unit_test(a_wrong_rate_is_measured_to_two_parts_in_a_thousand),
        cmocka_unit_test(delays_a_backlog_and_lost_frames_are_no_wrong_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
