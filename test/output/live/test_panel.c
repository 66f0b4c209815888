#include "support/unit.h"

#include "base/random.h"
#include "output/live/page_json.h"
#include "output/live/readout.h"

#include <string.h>

enum { RATE_HZ = 8000 };

typedef double Signal(size_t channel, double time_s);

static SourceInfo info;
static Panel panel;
static Monitor *monitor;
static int64_t frame_count;
static Marker marker = {2, 4, "breath-hold"};
static const MarkerList MARKERS = {.items = &marker, .count = 1};

static void ignore_light(__attribute__((unused)) void *context,
                         __attribute__((unused)) const FrontEnd *front,
                         __attribute__((unused)) const LightBlock *block) {
}

static void ignore_second(__attribute__((unused)) void *context,
                          __attribute__((unused)) const LiveReading *reading) {
}

static void start(size_t channel_count) {
    info = (SourceInfo){.rate_hz = RATE_HZ,
                        .frame_count = -1,
                        .channel_count = channel_count,
                        .signal = SIGNAL_MODULATED};
    for (size_t i = 0; i < channel_count; i++) {
        info.channels[i] = (Channel){{'c', 'h', '1' + i}, "V", -5, 5};
    }
    panel = (Panel){.info = &info, .limits = alarms_default_limits(), .hold_start_s = NAN};
    frame_count = 0;
    AnalysisOptions options = analysis_default_options();
    monitor = monitor_create(&info, &options, &panel.limits,
                             (MonitorSink){ignore_light, ignore_second, NULL}, &(Error){0});
    assert_non_null(monitor);
}

static void run_until(double time_s, Signal *signal) {
    static Random random = {1};
    for (; frame_count < llround(time_s * RATE_HZ); frame_count++) {
        float frame[MONITOR_MOST_CHANNELS];
        for (size_t i = 0; i < info.channel_count; i++) {
            frame[i] = signal(i, (double)frame_count / RATE_HZ) + 1e-4 * random_normal(&random);
        }
        assert_true(monitor_process(monitor, frame, 1, &(Error){0}));
    }
    panel_update(&panel, monitor, &MARKERS);
}

static double tone(double frequency_hz, double time_s) {
    return sin(2 * M_PI * frequency_hz * time_s);
}

static double inverting_amplifier(size_t channel, double time_s) {
    return channel == 0 ? tone(500.2, time_s) : 2.5 - 1.6 * tone(500.2, time_s);
}

// The red light doubles at 6 s, under lamps on 50 Hz mains.
static double stepping_light(__attribute__((unused)) size_t channel, double time_s) {
    return 1 + (time_s < 6 ? 0.1 : 0.2) * tone(500, time_s + 1 / 3000.0) +
           0.01 * tone(327, time_s) + 0.001 * tone(100, time_s);
}

// Each beat dims the light for a fifth of its length.
static double finger(__attribute__((unused)) size_t channel, double time_s) {
    double since = fmod(time_s * 1.2, 1) / 0.16;
    return (1 - 0.02 * since * since * exp(2 - 2 * since)) *
           (2 + 0.5 * tone(500, time_s) + 0.5 * tone(327, time_s));
}

static double height_at(const Pane *pane, size_t chart, double place) {
    return pane->charts[chart].highest[lround(axis_share(&pane->x, place) * (CHART_COLUMNS - 1))];
}

static double mark_at(const Pane *pane, const char *text) {
    for (size_t i = 0; i < pane->mark_count; i++) {
        if (strcmp(pane->marks[i].text, text) == 0) {
            return pane->marks[i].at;
        }
    }
    return NAN;
}

TEST(a_quantity_reads_as_on_a_meter) {
    const struct {
        double value;
        const char *unit, *text;
    } cases[] = {{5.235e-5, "V", "52 µV"},
                 {0.2604, "V", "260 mV"},
                 {-1.9, "V", "-1.90 V"},
                 {0.99996, "V", "1.00 V"},
                 {9.996e-3, "V", "10.0 mV"},
                 {0, "V", "0 V"},
                 {1500, "Hz", "1.50 kHz"},
                 {131072, "", "131072"},
                 {5.235e-5, "", "0.000052"},
                 {0.031, "FS", "0.0310 FS"},
                 {NAN, "V", "--"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(quantity_text(cases[i].value, cases[i].unit).text, cases[i].text);
    }
    assert_string_equal(quantity_setting(0.1, "s").text, "100 ms");
    assert_string_equal(quantity_setting(4.99985, "V").text, "5 V");
    assert_string_equal(quantity_beside(-0.0004, 0.3, "V").text, "0 mV");
}

TEST(an_axis_holds_any_data_between_ticks_that_differ_and_then_stands_still) {
    Random random = {2};
    for (int i = 0; i < 2000; i++) {
        double size = pow(10, random_uniform(&random, -6, 7));
        Range data = {.low = size * random_uniform(&random, -1, 1)};
        data.high = data.low + (i % 9 == 0 ? 0 : size * pow(10, random_uniform(&random, -4, 0)));
        ChartAxis axis = {0};
        axis_follow(&axis, data, i % 2 == 0 ? "V" : "");
        assert_true(axis.low <= data.low && axis.high >= data.high);
        assert_between(axis.tick_count, 2, AXIS_MOST_TICKS);
        assert_string_not_equal(axis.ticks[0], axis.ticks[1]);
    }
    ChartAxis axis = {0};
    axis_follow(&axis, (Range){0.1, 4.9}, "V");
    axis_follow(&axis, (Range){1.2, 3.9}, "V");
    assert_string_equal(axis.ticks[0], "0 V");
    assert_string_equal(axis.ticks[axis.tick_count - 1], "5 V");
}

TEST(the_scope_stands_still_and_shows_an_inversion) {
    start(2);
    const Pane *pane = &panel.panes[VIEW_SCOPE];
    for (int i = 0; i < 10; i++) {
        run_until(1 + 0.137 * i, inverting_amplifier);
        for (int step = 0; step < 20; step++) {
            double wanted = tone(500.2, step * 0.0005);
            assert_near(height_at(pane, 0, step * 0.0005), wanted, 0.05);
            assert_near(height_at(pane, 1, step * 0.0005), 2.5 - 1.6 * wanted, 0.08);
        }
    }
    assert_non_null(strstr(pane->charts[1].details, "triggered with ch1"));
    // Only the output comes near a rail.
    assert_true(pane->charts[0].y.high < 5 && pane->charts[1].y.high >= 5);
    panel.framings[VIEW_SCOPE] = (Framing){.zoom = 100, .has_other_scale = true};
    run_until(3, inverting_amplifier);
    assert_true(pane->x.high == 5 && pane->charts[0].y.low <= -5);
    panel.framings[VIEW_SCOPE].zoom--;
    run_until(3, inverting_amplifier);
    assert_near(pane->x.high, 2, 1e-9);
    monitor_destroy(monitor);
}

TEST(the_spectrum_has_each_line_at_its_height_under_its_mark) {
    start(1);
    run_until(3, stepping_light);
    const Pane *pane = &panel.panes[VIEW_SPECTRUM];
    assert_near(height_at(pane, 0, mark_at(pane, "red")), -1, 0.03);
    assert_near(height_at(pane, 0, mark_at(pane, "IR")), -2, 0.03);
    assert_near(height_at(pane, 0, mark_at(pane, "mains")), -3, 0.03);
    assert_near(mark_at(pane, "3×IR"), 981, 0.1);
    assert_string_equal(pane->charts[0].details,
                        "red 500 Hz: 100 mV  IR 327 Hz: 10.0 mV  lamps 100 Hz: 1.00 mV  ");
    monitor_destroy(monitor);
}

TEST(the_levels_show_a_step_as_it_is_with_its_phase) {
    start(1);
    run_until(10, stepping_light);
    const Pane *pane = &panel.panes[VIEW_LEVELS];
    assert_near(height_at(pane, 0, -5), 1.11, 0.003);
    assert_near(height_at(pane, 1, -4.3), 0.1, 0.002);
    assert_near(height_at(pane, 1, -3.7), 0.2, 0.002);
    assert_near(height_at(pane, 1, -1), 0.2, 0.001);
    assert_string_equal(pane->charts[1].name, "Red 200 mV");
    assert_non_null(strstr(pane->charts[1].details, "phase +60°"));
    assert_near(panel.reading.x[LED_RED], 0.1, 0.002);
    assert_near(mark_at(pane, "breath-hold"), -8, 1e-9);
    assert_near(mark_at(pane, "end of hold"), -6, 1e-9);
    monitor_destroy(monitor);
}

TEST(a_time_constant_that_is_turned_gives_the_step_of_two_poles) {
    start(1);
    run_until(3, stepping_light);
    monitor_set_tau(monitor, 1);
    run_until(10, stepping_light);
    for (int after_s = 1; after_s <= 3; after_s++) {
        assert_near(height_at(&panel.panes[VIEW_LEVELS], 1, after_s - 4),
                    0.2 - 0.1 * (1 + after_s) * exp(-after_s), 0.002);
    }
    assert_near(panel.tau_s, 1, 0);
    monitor_destroy(monitor);
}

TEST(a_beat_points_down_in_the_pulse_as_it_does_in_the_levels) {
    start(1);
    run_until(10, finger);
    double deepest_s = 8.16 / 1.2 - 10;
    double shown_s = 8.16 / 1.2 - (double)panel.wave.end / LIGHT_RATE_HZ;
    assert_near(height_at(&panel.panes[VIEW_LEVELS], 1, deepest_s), 0.49, 0.002);
    assert_between(height_at(&panel.panes[VIEW_PULSE], 0, shown_s), -0.01, -0.004);
    assert_non_null(strstr(panel.panes[VIEW_PULSE].charts[0].details, "down"));
    monitor_destroy(monitor);
}

TEST(many_channels_take_turns_and_fit_in_one_event_of_the_page) {
    start(9);
    const char *const firsts[] = {"ch1", "ch5", "ch9"};
    for (size_t turn = 0; turn < COUNT_OF(firsts); turn++) {
        run_until(4 + 5 * turn, finger);
        assert_string_equal(panel.panes[VIEW_SCOPE].charts[0].name, firsts[turn]);
        static char text[READOUT_SIZE];
        readout_wrap("", page_json(&panel, &MARKERS, true), "", text);
        assert_between(strlen(text), 5000, READOUT_SIZE / 2.0);
    }
    monitor_destroy(monitor);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quantity_reads_as_on_a_meter),
        cmocka_unit_test(an_axis_holds_any_data_between_ticks_that_differ_and_then_stands_still),
        cmocka_unit_test(the_scope_stands_still_and_shows_an_inversion),
        cmocka_unit_test(the_spectrum_has_each_line_at_its_height_under_its_mark),
        cmocka_unit_test(the_levels_show_a_step_as_it_is_with_its_phase),
        cmocka_unit_test(a_time_constant_that_is_turned_gives_the_step_of_two_poles),
        cmocka_unit_test(a_beat_points_down_in_the_pulse_as_it_does_in_the_levels),
        cmocka_unit_test(many_channels_take_turns_and_fit_in_one_event_of_the_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
