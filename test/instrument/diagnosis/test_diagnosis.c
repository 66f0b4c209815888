// Facts in, and warnings out.
#include "support/unit.h"

#include "base/text.h"
#include "instrument/diagnosis/subjects.h"

#include <string.h>

static const SourceInfo INFO = {
    .rate_hz = 44100, .channel_count = 1, .channels = {{.name = "ch1"}}};
static const FrontEnd SOUND = {&INFO, SIGNAL_MODULATED, LED_COUNT, .nominal_hz = {500, 327},
                               .carriers_hz = {500, 327}};

// The codes in their order, and a piece of the last message.
static void assert_tells(Evidence evidence, const char *codes, const char *text) {
    Warnings warnings = {.count = 0};
    diagnose(&evidence, &warnings);
    char told[200] = "";
    const char *last = "";
    for (size_t i = 0; i < warnings.count; i++) {
        text_append(told, sizeof told, "%s%s", i > 0 ? " " : "",
                    warning_name(warnings.items[i].code));
        last = warnings.items[i].message;
    }
    assert_string_equal(told, codes);
    assert_string_equal(strstr(last, text) != NULL ? text : last, text);
}

TEST(the_advised_rate_is_the_one_at_which_the_capture_was_made) {
    const double true_hz[] = {45000, 43900, 44110};
    const char *advice[] = {"--rate 45000", "--rate 43900", ""};
    for (size_t i = 0; i < COUNT_OF(true_hz); i++) {
        FrontEnd front = SOUND;
        // Played back slower than it was recorded, a tone sounds lower.
        front.carriers_hz[LED_RED] *= INFO.rate_hz / true_hz[i];
        front.carriers_hz[LED_IR] *= INFO.rate_hz / true_hz[i];
        assert_tells((Evidence){.front = &front}, i < 2 ? "carrier_offset" : "", advice[i]);
    }
}

TEST(ten_slots_at_1200_hz_repeat_with_the_flicker_of_60_hz_mains) {
    FrontEnd front = {&INFO,
                      SIGNAL_MULTIPLEXED,
                      LED_COUNT,
                      .slot_count = 10,
                      .slot_clock_hz = 1200,
                      .seen = {.blind_mains_hz = 60}};
    assert_tells((Evidence){.front = &front}, "mains_on_carrier", "repeat at 120.0 Hz");
}

// The limits are those of docs/lockin.md: 1 %, and 5 % with an R of 1.
TEST(mixing_is_laid_to_the_amplifier_or_the_drive_unless_clipping_explains_it) {
    static const struct {
        double share, ratio_r;
        Mixing wanted;
    } CASES[] = {{0.005, 1, MIXING_NONE},           {0.02, 1, MIXING_BY_AMPLIFIER},
                 {0.02, NAN, MIXING_BY_AMPLIFIER},  {0.2, 0.6, MIXING_BY_AMPLIFIER},
                 {0.2, 1.02, MIXING_BY_MONO_DRIVE}, {0.2, NAN, MIXING_NONE}};
    Warnings clipped = {.count = 0};
    warnings_add(&clipped, WARNING_CLIPPED, "cut off");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        FrontEnd front = SOUND;
        front.seen.mixing_share = CASES[i].share;
        VitalsFacts vitals = {.ratio_r = CASES[i].ratio_r};
        Evidence evidence = {&front, .vitals = &vitals};
        assert_int_equal(judge_mixing(&evidence), CASES[i].wanted);
        evidence.of_source = &clipped;
        assert_int_equal(judge_mixing(&evidence), MIXING_NONE);
    }
}

TEST(the_bench_is_told_before_the_finger_and_a_gap_only_once) {
    Warnings of_source = {.count = 0};
    warnings_add(&of_source, WARNING_GAP, "somewhere in the file");
    Vitals vitals = {.pulse = {.heart_rate_bpm = NAN, .duration_s = 10}};
    vitals.pulse.bad[QUALITY_NO_PULSE] = (SpanList){&(Span){0, 10}, 1, 1};
    FrontEnd front = SOUND;
    front.carriers_hz[LED_IR] = NAN;
    Evidence evidence = {&front, .of_source = &of_source};
    assert_tells(evidence, "gap no_carrier", "no IR carrier near 327 Hz");
    evidence.vitals = &(VitalsFacts){.ratio_r = NAN, .whole = &vitals};
    assert_tells(evidence, "no_carrier no_pulse", "");
}

TEST(a_dark_led_is_named_unless_recent_clipping_explains_it) {
    FrontEnd front = SOUND;
    front.clipped = (SpanList){&(Span){3, 5}, 1, 1};
    front.seen.clipped = &front.clipped;
    LiveFacts live = {.recent_s = 6, .is_dark = {false, true}};
    assert_tells((Evidence){&front, .live = &live}, "no_carrier", "the IR light has gone");
    live.recent_s = 4;
    assert_tells((Evidence){&front, .live = &live}, "clipped", "from 3.0 to 5.0 s");
}

TEST(a_tone_that_was_passed_over_is_named) {
    FrontEnd front = {&INFO, SIGNAL_BASEBAND, 1, .seen = {.stray_hz = 497}};
    assert_tells((Evidence){.front = &front}, "ambiguous", "the tone at 497 Hz");
}

TEST(the_finger_is_blamed_only_where_no_fault_of_the_bench_explains_it) {
    Vitals vitals = {.pulse = {.heart_rate_bpm = 70, .duration_s = 60}, .respiration_brpm = 12};
    vitals.pulse.bad[QUALITY_GAP] = (SpanList){&(Span){9.6, 12.4}, 1, 1};
    vitals.pulse.bad[QUALITY_MOTION] = (SpanList){(Span[]){{12.4, 13.5}, {30, 34}}, 2, 2};
    FrontEnd front = SOUND;
    front.seen.breaks.silences = (SpanList){&(Span){10, 12}, 1, 1};
    Evidence evidence = {&front, .vitals = &(VitalsFacts){70, NAN, .whole = &vitals}};
    assert_tells(evidence, "drive_off motion", "hides the pulse from 30.0 to 34.0 s:");
}

// At 51.2 Hz, hum of 50 Hz folds to 72 a minute.
TEST(a_rate_is_hum_only_if_it_stays_where_the_mains_folds_to) {
    SourceInfo info = INFO;
    info.rate_hz = 51.2;
    Second seconds[] = {{.hr_bpm = 71}, {.hr_bpm = 72}, {.hr_bpm = 73}};
    Vitals vitals = {.series = {seconds, 3, 3}};
    VitalsFacts facts = {72, NAN, .whole = &vitals};
    Evidence evidence = {&(FrontEnd){&info, SIGNAL_BASEBAND, .led_count = 1}, .vitals = &facts};
    assert_int_equal(judge_spoilt(&evidence), SPOILT_ALL);
    assert_tells(evidence, "mains_alias", "hum of 50 Hz mains to 72 a minute");
    seconds[0].hr_bpm = 65;
    assert_int_equal(judge_spoilt(&evidence), SPOILT_NOTHING);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_advised_rate_is_the_one_at_which_the_capture_was_made),
        cmocka_unit_test(ten_slots_at_1200_hz_repeat_with_the_flicker_of_60_hz_mains),
        cmocka_unit_test(mixing_is_laid_to_the_amplifier_or_the_drive_unless_clipping_explains_it),
        cmocka_unit_test(the_bench_is_told_before_the_finger_and_a_gap_only_once),
        cmocka_unit_test(a_dark_led_is_named_unless_recent_clipping_explains_it),
        cmocka_unit_test(a_tone_that_was_passed_over_is_named),
        cmocka_unit_test(the_finger_is_blamed_only_where_no_fault_of_the_bench_explains_it),
        cmocka_unit_test(a_rate_is_hum_only_if_it_stays_where_the_mains_folds_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
