#include "support/unit.h"

#include "base/random.h"
#include "instrument/monitor.h"

#include <stdlib.h>

enum { RATE_HZ = 4000, LENGTH_S = 36, EVENT_S = 12, RETURN_S = 22 };

// What happens from EVENT_S to RETURN_S.
typedef enum {
    NOTHING,
    LIFTED,
    COVERED,
    PULSELESS,
    MUTED,
    LAMPS,
    GLARE,
    DROPOUT,
    SAGGING,
    LOUDER
} Event;

typedef struct {
    LiveReading at[LENGTH_S + 1]; // by the second
    size_t light_count;
} Log;

static const SourceInfo INFO = {
    .rate_hz = RATE_HZ, .frame_count = -1, .channel_count = 1, .channels = {{"ch1", "V", -5, 5}}};

static double blood(double time_s, double bpm) {
    double since = fmod(time_s * bpm / 60, 1) * fmax(1, 75 / bpm) / 0.16;
    return since * since * exp(2 - 2 * since);
}

static float sample(Event event, double bpm, double time_s, Random *random) {
    Event now = time_s >= EVENT_S && time_s < RETURN_S ? event : NOTHING;
    double pulse = now == LIFTED || now == COVERED || now == PULSELESS ? 0 : blood(time_s, bpm);
    double gain = now == LIFTED ? 2 : now == COVERED ? 0.1 : now == MUTED ? 0 : 1;
    gain *= event == LOUDER && time_s >= EVENT_S ? 1.15 : 1;
    double sag = event == SAGGING ? 0.005 * fmin(fmax(time_s - EVENT_S, 0), RETURN_S - EVENT_S) : 0;
    double red =
        0.3 * (1 - sag) * (1 - 0.02 * (1 + 10 * sag) * pulse) * (1 + sin(2 * M_PI * 500 * time_s));
    double ir = 0.4 * (1 - 0.02 * pulse) * (1 + sin(2 * M_PI * 327 * time_s));
    double lamps = now == GLARE ? 4 : now == LAMPS ? 1.5 : 0.3;
    double room = lamps * (1 + 0.2 * sin(2 * M_PI * 120 * time_s));
    double volts = gain * (red + ir) + room + 0.001 * random_normal(random);
    return now == DROPOUT && time_s < EVENT_S + 0.5 ? NAN : (float)fmin(volts, 5);
}

static void count_light(void *log, const FrontEnd *front, const LightBlock *block) {
    assert_int_equal(front->led_count, LED_COUNT);
    ((Log *)log)->light_count += block->count;
}

static void keep_second(void *log, const LiveReading *reading) {
    ((Log *)log)->at[lround(reading->second.time_s)] = *reading;
}

static Log *watch(Event event, double bpm, size_t block) {
    static float frames[RATE_HZ * LENGTH_S];
    Random random = {7};
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        frames[i] = sample(event, bpm, (double)i / RATE_HZ, &random);
    }
    Log *log = test_calloc(1, sizeof *log);
    AnalysisOptions options = analysis_default_options();
    AlarmLimits limits = alarms_default_limits();
    Error error;
    Monitor *monitor = monitor_create(&INFO, &options, &limits,
                                      (MonitorSink){count_light, keep_second, log}, &error);
    assert_non_null(monitor);
    for (size_t i = 0; i < COUNT_OF(frames); i += block) {
        assert_true(
            monitor_process(monitor, frames + i, size_min(block, COUNT_OF(frames) - i), &error));
    }
    assert_true(monitor_finish(monitor, &error));
    monitor_destroy(monitor);
    return log;
}

TEST(the_rate_comes_within_5_s_and_stays_within_1_bpm) {
    const double rates[] = {48, 72, 130, 190};
    const PulseState wanted[] = {STATE_LOW, STATE_NORMAL, STATE_HIGH, STATE_HIGH};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        Log *log = watch(NOTHING, rates[i], 4096);
        for (size_t second = 5; second <= LENGTH_S; second++) {
            assert_near(log->at[second].second.hr_bpm, rates[i], 1);
            assert_int_equal(log->at[second].alarms.state, wanted[i]);
        }
        assert_int_equal(log->light_count, LENGTH_S * LIGHT_RATE_HZ);
        test_free(log);
    }
}

TEST(levels_ratio_and_headroom_are_those_of_the_bench) {
    Log *log = watch(NOTHING, 72, 4096);
    const LiveReading *reading = &log->at[LENGTH_S];
    assert_near(reading->level[LED_RED], 0.3, 0.005);
    assert_near(reading->level[LED_IR], 0.4, 0.005);
    assert_near(reading->second.ratio_r, 1, 0.03);
    // The peak is 0.6 + 0.8 + 0.36 V of 5 V.
    assert_near(reading->headroom_pct[0], 64.8, 1);
    assert_int_equal(reading->warnings.count, 0);
    test_free(log);
}

TEST(a_finger_is_missed_within_3_s_and_read_again_within_5_s) {
    for (Event event = LIFTED; event <= MUTED; event++) {
        for (int bpm = 55; bpm < 150; bpm += 33) {
            Log *log = watch(event, bpm, 4096);
            for (size_t second = EVENT_S + 3; second <= RETURN_S; second++) {
                assert_int_equal(log->at[second].alarms.state, STATE_NO_FINGER);
                assert_true(isnan(log->at[second].second.hr_bpm));
            }
            // A pulse that returns in mid-stroke has its first beat out of place.
            assert_near(log->at[RETURN_S + 5].second.hr_bpm, bpm,
                        event == PULSELESS ? 0.05 * bpm : 1);
            assert_near(log->at[LENGTH_S].second.trend_pct, 0, 0.2);
            assert_int_equal(warnings_have(&log->at[RETURN_S].warnings, WARNING_NO_CARRIER),
                             event == MUTED);
            assert_int_equal(log->at[LENGTH_S].warnings.count, 0);
            test_free(log);
        }
    }
}

TEST(room_lights_and_a_short_gap_raise_no_alarm) {
    const Event events[] = {LAMPS, DROPOUT};
    for (size_t i = 0; i < COUNT_OF(events); i++) {
        for (int bpm = 55; bpm < 120; bpm += 17) {
            Log *log = watch(events[i], bpm, 4096);
            assert_int_equal(log->at[LENGTH_S].alarms.bells, 0);
            for (size_t second = 5; second <= LENGTH_S; second++) {
                assert_int_equal(log->at[second].alarms.state, STATE_NORMAL);
                assert_near(log->at[second].second.hr_bpm, bpm, 2);
            }
            test_free(log);
        }
    }
}

TEST(clipping_and_gaps_are_told_while_they_are_news) {
    const Event events[] = {GLARE, DROPOUT};
    const WarningCode codes[] = {WARNING_CLIPPED, WARNING_GAP};
    for (size_t i = 0; i < COUNT_OF(events); i++) {
        Log *log = watch(events[i], 72, 4096);
        assert_false(warnings_have(&log->at[EVENT_S - 1].warnings, codes[i]));
        assert_true(warnings_have(&log->at[EVENT_S + 1].warnings, codes[i]));
        assert_false(warnings_have(&log->at[RETURN_S + 2].warnings, codes[i]));
        test_free(log);
    }
}

TEST(a_step_is_told_once_in_the_same_words_and_only_of_the_pulse) {
    Log *log = watch(LOUDER, 72, 4096);
    size_t first = EVENT_S;
    while (first < RETURN_S && log->at[first].warnings.count == 0) {
        first++;
    }
    const Warning *told = &log->at[first].warnings.items[0];
    assert_int_equal(told->code, WARNING_STEP);
    for (size_t second = first; second <= LENGTH_S; second++) {
        const LiveReading *reading = &log->at[second];
        assert_int_equal(reading->bench_warnings.count, 0);
        assert_int_equal(reading->warnings.count, second < first + 10);
        assert_string_equal(reading->warnings.items[0].message, told->message);
    }
    test_free(log);
}

static void ignore_second(__attribute__((unused)) void *log,
                          __attribute__((unused)) const LiveReading *reading) {
}

// Whatever the moment at which the LEDs come on, since the front end searches at fixed times.
TEST(a_level_never_stands_beside_no_carrier_and_a_tone_turned_off_is_no_fault) {
    static Log log;
    AnalysisOptions options = analysis_default_options();
    AlarmLimits limits = alarms_default_limits();
    for (int late = 0; late < 7; late++) {
        Random random = {7};
        Monitor *monitor = monitor_create(
            &INFO, &options, &limits, (MonitorSink){count_light, ignore_second, &log}, &(Error){0});
        const LiveReading *reading = monitor_reading(monitor);
        for (int i = 0; i < 18 * RATE_HZ; i++) {
            double time_s = (double)i / RATE_HZ;
            if (i == 14 * RATE_HZ) {
                monitor_switch_tone(monitor, LED_RED, true);
                monitor_switch_tone(monitor, LED_IR, true);
            }
            bool is_lit = time_s > 2.5 + 0.23 * late && time_s < 14;
            float volts = sample(is_lit ? NOTHING : MUTED, 72, EVENT_S + fmod(time_s, 10), &random);
            assert_true(monitor_process(monitor, &volts, 1, &(Error){0}));
            bool is_warned = warnings_have(&reading->bench_warnings, WARNING_NO_CARRIER);
            assert_true(is_warned || i != 5 * RATE_HZ / 2);
            assert_false(is_warned && (reading->level[LED_RED] > 0.003 || time_s > 14));
        }
        assert_near(reading->level[LED_IR], 0, 0.001);
        assert_false(warnings_have(&reading->warnings, WARNING_DRIVE_OFF));
        assert_int_equal(reading->alarms.bells, 0);
        monitor_destroy(monitor);
    }
}

TEST(the_trend_counts_from_the_start_and_its_fall_alarms) {
    Log *log = watch(SAGGING, 72, 4096);
    assert_near(log->at[EVENT_S].second.trend_pct, 0, 0.1);
    // Red is 5 % dimmer, and its deeper pulse takes 0.3 % more.
    assert_near(log->at[LENGTH_S].second.trend_pct, -5.3, 0.1);
    assert_false(log->at[EVENT_S + 3].alarms.is_on[ALARM_FALLING_TREND]);
    assert_true(log->at[RETURN_S + 9].alarms.is_on[ALARM_FALLING_TREND]);
    assert_true(log->at[LENGTH_S].charts_spo2);
    assert_between(log->at[LENGTH_S].second.spo2_change_pct, -9, -5);
    test_free(log);
}

TEST(the_block_size_changes_nothing) {
    Log *small = watch(LIFTED, 72, 37);
    Log *large = watch(LIFTED, 72, 50000);
    for (size_t second = 1; second <= LENGTH_S; second++) {
        assert_int_equal(small->at[second].alarms.state, large->at[second].alarms.state);
        assert_memory_equal(&small->at[second].second.hr_bpm, &large->at[second].second.hr_bpm,
                            sizeof(double));
    }
    test_free(small);
    test_free(large);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rate_comes_within_5_s_and_stays_within_1_bpm),
        cmocka_unit_test(levels_ratio_and_headroom_are_those_of_the_bench),
        cmocka_unit_test(a_finger_is_missed_within_3_s_and_read_again_within_5_s),
        cmocka_unit_test(room_lights_and_a_short_gap_raise_no_alarm),
        cmocka_unit_test(clipping_and_gaps_are_told_while_they_are_news),
        cmocka_unit_test(a_step_is_told_once_in_the_same_words_and_only_of_the_pulse),
        cmocka_unit_test(a_level_never_stands_beside_no_carrier_and_a_tone_turned_off_is_no_fault),
        cmocka_unit_test(the_trend_counts_from_the_start_and_its_fall_alarms),
        cmocka_unit_test(the_block_size_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
