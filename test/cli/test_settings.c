#include "support/unit.h"

#include "cli/device_options.h"
#include "cli/settings.h"
#include "cli/shared_options.h"

#include <string.h>

typedef struct {
    CaptureOptions capture;
    SignalOptions signal;
    Settings settings;
} Arguments;

static const OptionGroup GROUPS[] = {
    {NULL, CAPTURE_OPTIONS, offsetof(Arguments, capture)},
    {NULL, FILE_OPTIONS, offsetof(Arguments, capture.file)},
    {NULL, SIGNAL_OPTIONS, offsetof(Arguments, signal)},
    {NULL, SETTINGS_OPTIONS, offsetof(Arguments, settings)},
    {0},
};

static const Command LISTENING = {.name = "listen", .most_operands = 1, .groups = GROUPS};
static const Command PLAYING = {.name = "play", .groups = GROUPS + 1};

static Arguments arguments;
static Error error;

// `word` is one more argument, or NULL.
static bool parse(const Command *command, const char *text, const char *word) {
    const char *argv[] = {"x", "--config", scratch_file("bench.ini", text, strlen(text)), word,
                          NULL};
    Operands operands;
    arguments = (Arguments){0};
    return settings_parse(command, word != NULL ? 4 : 3, (char **)argv, &arguments,
                          &arguments.settings, &operands, &error);
}

#define BENCH "version = 1\n[bench]\ninput = audio:USB\nrate = 48000\ncarriers = 530,370\n"

TEST(options_override_the_file) {
    assert_true(parse(&LISTENING, BENCH, "--rate=8000"));
    assert_string_equal(arguments.capture.input, "audio:USB");
    assert_near(arguments.capture.file.rate_hz, 8000, 0);
    assert_near(arguments.signal.carriers.hz[LED_IR], 370, 0);
}

TEST(what_editors_add_is_taken_in_its_stride) {
    assert_true(parse(&LISTENING, "\xEF\xBB\xBF# bench\r\nrate=100 ; Hz\r\n\t red = A0", NULL));
    assert_near(arguments.capture.file.rate_hz, 100, 0);
    assert_string_equal(arguments.signal.red, "A0");
    assert_true(parse(&LISTENING, "Version = 1\rRATE = 200\r--Red = A1\rLow_BPM = 40\r", NULL));
    assert_near(arguments.capture.file.rate_hz, 200, 0);
    assert_string_equal(arguments.signal.red, "A1");
}

TEST(the_settings_of_one_input_do_not_reach_another) {
    assert_true(parse(&LISTENING, BENCH, "--input=audio:other"));
    assert_near(arguments.capture.file.rate_hz, 48000, 0);
    assert_true(parse(&LISTENING, BENCH, "--input=sim"));
    assert_near(arguments.capture.file.rate_hz, 0, 0);
    assert_int_equal(arguments.signal.carriers.count, 2);
    const char *const words[] = {"--input=file:old.wav", "old.wav", "--no-config"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        assert_true(parse(&LISTENING, BENCH, words[i]));
        assert_near(arguments.capture.file.rate_hz, 0, 0);
        assert_int_equal(arguments.signal.carriers.count, 0);
    }
}

TEST(keys_of_other_commands_are_left_to_them) {
    assert_true(parse(&PLAYING, BENCH "low-bpm = 40\n", NULL));
    assert_near(arguments.signal.carriers.hz[LED_RED], 530, 0);
    assert_near(arguments.capture.file.rate_hz, 0, 0);
}

TEST(a_fault_is_named_with_its_line) {
    char long_line[400];
    snprintf(long_line, sizeof long_line, "\nred = %0300d\n", 0);
    const char *const cases[][2] = {
        {"\n\nrtae = 100\n", "line 3: there is no setting 'rtae'"},
        {"# x\nrate = fast\n", "line 2: --rate cannot be 'fast'"},
        {"rate 100\n", "line 1: this is no entry"},
        {"rate = 1\n[more]\nrate = 2\n", "line 3: this key was given before"},
        {"force = yes\n", "line 1: force is no setting"},
        {"version = one\n", "line 1: the version cannot be"},
        {"new-key = 1\nversion = 2\n", "format version 2"},
        {long_line, "line 2: the line is too long"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(parse(&LISTENING, cases[i][0], NULL));
        assert_non_null(strstr(error.message, cases[i][1]));
        assert_non_null(strstr(error.message, "bench.ini"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_override_the_file),
        cmocka_unit_test(what_editors_add_is_taken_in_its_stride),
        cmocka_unit_test(the_settings_of_one_input_do_not_reach_another),
        cmocka_unit_test(keys_of_other_commands_are_left_to_them),
        cmocka_unit_test(a_fault_is_named_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
