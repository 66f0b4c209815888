// The plan as a table: what was asked and what the survey saw, against how the signal is read.
#include "support/unit.h"

#include "base/text.h"
#include "frontend/plan.h"

#define NOMINAL .nominal = {2, {500, 327}, false}
#define NOTHING .carriers = {NOMINAL}
#define PAIR                                                                                       \
    .carriers = {NOMINAL, .sightings = {{500.1, .channel = 2}, {327.07, .channel = 1}}},           \
    .is_pair = true
#define FAINT_LINE .carriers = {NOMINAL, .sightings = {{497, .channel = 0}}}
#define BRIGHT_LINE .carriers = {NOMINAL, .sightings = {{500, .is_bright = true}}}
#define RAW(column, pct)                                                                           \
    { column, pct, .is_raw_light = true, .same_as = (column) }
// Three columns of raw light, with the share of the time in which each holds a pulse.
#define BEATING(a, b, c) .columns = {{RAW(0, a), RAW(1, b), RAW(2, c)}, 3}

typedef struct {
    const char *name;
    const char *wanted; // the signal, each lane's channel, and then the guesses
    SignalOptions options;
    Survey survey;
    const char *titles[3];
} Row;

static const Row ROWS[] = {
    {"a pair", "modulated 2 1", .survey = {PAIR}},
    {"every channel", "modulated 0 0 1 1 2 2", {.all_channels = true}, .survey = {PAIR}},
    {"slots", "multiplexed 1 1", .survey = {BRIGHT_LINE, .has_slots = true, .slot_channel = 1}},
    {"slots that do not show",
     "multiplexed 2 2",
     {SIGNAL_MULTIPLEXED, .ppg = "3"},
     .survey = {NOTHING}},
    {"a comb", "modulated 0 0 comb", .survey = {BRIGHT_LINE, .comb_hz = 110}},
    {"a comb beside a pair", "modulated 2 1", .survey = {PAIR, .comb_hz = 110}},
    {"LEDs off", "modulated 0 0", .survey = {NOTHING, BEATING(0, 0, 0)}},
    {"a brief wave", "baseband 0",
     .survey = {NOTHING, .columns = {{{0, .is_brief_wave = true}}, 1}}},
    {"one bright LED", "modulated 0 0", .survey = {BRIGHT_LINE}, .titles = {"pleth"}},
    {"other tones", "modulated 0 0", .survey = {NOTHING, .elsewhere = {1, {800}, false}},
     .titles = {"pleth"}},
    {"demod", "modulated 0 0", {.expects_drive = true}, .survey = {NOTHING}, .titles = {"pleth"}},
    {"a dim LED", "modulated 0 0", .survey = {FAINT_LINE, BEATING(99, 0, 0), .line_pulse_pct = 40}},
    {"a stray tone", "baseband 1 stray", .survey = {FAINT_LINE, BEATING(0, 90, 0)}},
    {"a line and no pulse", "modulated 0 0", .survey = {FAINT_LINE, BEATING(0, 0, 0)}},
    {"one column beats", "baseband 2", .survey = {NOTHING, BEATING(40, 0, 90)}},
    {"two beat", "baseband 0 2 colours", .survey = {NOTHING, BEATING(60, 0, 90)}},
    {"three beat", "baseband 1 picked", .survey = {NOTHING, BEATING(80, 95, 90)}},
    {"a copy", "baseband 0 picked",
     .survey = {NOTHING,
                .columns = {{RAW(0, 90), {1, 90, .is_raw_light = true, .same_as = 0}}, 2}}},
    {"an ECG", "baseband 1 picked",
     .survey = {NOTHING, .columns = {{{0, 80, .is_raw_light = false}, RAW(1, 90)}, 2}}},
    {"titles", "baseband 2 1", .survey = {NOTHING}, .titles = {"Red avg", "irValue", "RED"}},
    {"an unused LED", "baseband 1",
     .survey = {NOTHING, .columns = {{{0, .is_unused = true}, {1, .is_unused = false}}, 2}},
     .titles = {"red", "ir"}},
    {"live", "baseband 0", {.signal = SIGNAL_BASEBAND}, .survey = {NOTHING}},
};

static Source source;

static FrontEnd plan(const Row *row) {
    Request request;
    Error error;
    FrontEnd front = plan_blank(&source.info, &row->options);
    assert_true(request_make(&request, &source.info, &row->options, &error));
    assert_true(plan_make(&request, &row->survey, &front, &error));
    plan_describe(&request, &front, &source.info);
    return front;
}

static void start_source(const char *const titles[3]) {
    source_init(&source, NULL, 3);
    source.info.rate_hz = 4000;
    for (size_t i = 0; i < 3 && titles[i] != NULL; i++) {
        text_copy(source.info.channels[i].name, sizeof source.info.channels[i].name, titles[i]);
    }
}

TEST(each_survey_leads_to_its_plan) {
    for (const Row *row = ROWS; row < ROWS + COUNT_OF(ROWS); row++) {
        start_source(row->titles);
        FrontEnd front = plan(row);
        char got[100] = "";
        char wanted[100] = "";
        text_append(wanted, sizeof wanted, "%s: %s", row->name, row->wanted);
        text_append(got, sizeof got, "%s: %s", row->name, signal_name(front.signal));
        for (size_t i = 0; i < front.lane_count; i++) {
            text_append(got, sizeof got, " %zu", front.lanes[i].channel);
        }
        text_append(got, sizeof got, "%s%s%s%s", front.seen.stray_hz > 0 ? " stray" : "",
                    front.seen.beating_columns > 1 ? " picked" : "",
                    front.seen.are_colours_guessed ? " colours" : "",
                    front.seen.comb_hz > 0 ? " comb" : "");
        assert_string_equal(got, wanted);
    }
}

TEST(wavelengths_are_the_users_or_the_captures_or_else_assumed) {
    static const struct {
        SignalKind signal;
        bool is_assumed;
        double given_nm, stated_nm, wanted_nm;
    } CASES[] = {{SIGNAL_MODULATED, true, 0, 0, 624},
                 {SIGNAL_BASEBAND, true, 0, 0, 660},
                 {SIGNAL_MODULATED, false, 0, 650, 650},
                 {SIGNAL_MODULATED, false, 630, 650, 630},
                 {SIGNAL_BASEBAND, false, 630, 0, 630}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Row row = {.options = {CASES[i].signal, .wavelengths_nm = {CASES[i].given_nm}},
                   .survey = {PAIR}};
        start_source(row.titles);
        source.info.wavelengths_nm[LED_RED] = CASES[i].stated_nm;
        plan(&row);
        assert_near(source.info.wavelengths_nm[LED_RED], CASES[i].wanted_nm, 0);
        assert_int_equal(source.info.wavelengths_are_assumed, CASES[i].is_assumed);
        assert_int_equal(source.info.signal, CASES[i].signal);
        assert_near(source.info.carriers_hz[LED_IR], CASES[i].signal == SIGNAL_MODULATED ? 327 : 0,
                    0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_survey_leads_to_its_plan),
        cmocka_unit_test(wavelengths_are_the_users_or_the_captures_or_else_assumed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
