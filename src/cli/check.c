#include "cli/device_options.h"
#include "cli/settings.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "instrument/check/listen.h"
#include "output/checkup_sheet.h"

typedef struct {
    AnalysisOptions analysis;
    Bench bench;
    Settings settings;
    bool json;
    CheckOptions check;
    double listen_s;
} Arguments;

// A pulse takes some beats to show, and a tone does not.
static const double PULSE_LISTEN_S = 8, TONE_LISTEN_S = 2;

static const Option OPTIONS[] = {
    {"stage", "STAGE",
     "how far the bench is built: drive, amplifier, led, detector or finger (default: finger, or "
     "led with --shunt)",
     option_choice, offsetof(Arguments, check.stage), .choices = BUILD_STAGE_NAMES},
    {"json", NULL, "print one JSON object", option_flag, .offset = offsetof(Arguments, json)},
    {"shunt", "OHMS",
     "the channels are taken across LED resistors of this value (default at the led stage: 60)",
     option_number, offsetof(Arguments, check.shunt_ohms), .least = 0.001, .most = 1e7},
    {0},
};

static const Option LIVE_OPTIONS[] = {
    {"duration", "S", "how long to listen with the LEDs on (default: 8 with a finger, else 2)",
     option_number, offsetof(Arguments, listen_s), .least = 1, .most = 120},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"The check", OPTIONS, 0},
    READING_GROUPS(offsetof(Arguments, analysis)),
    {"Without a file", CAPTURE_OPTIONS, offsetof(Arguments, bench.capture)},
    {NULL, LIVE_OPTIONS, 0},
    {NULL, NO_DRIVE_OPTIONS, offsetof(Arguments, bench)},
    {NULL, DRIVE_OPTIONS, offsetof(Arguments, bench.drive)},
    {NULL, SETTINGS_OPTIONS, offsetof(Arguments, settings)},
    {0},
};

static bool listen_live(Arguments *arguments, Listening *listening, Error *error) {
    Bench *bench = &arguments->bench;
    bench->capture.file = arguments->analysis.file;
    bench_settle(bench, &arguments->analysis.signal);
    return listen_to_bench(&bench->capture, bench->no_drive ? NULL : &bench->drive,
                           arguments->listen_s, arguments->analysis.file.progress, listening,
                           error);
}

static ExitStatus check(Arguments *arguments, const char *path, Error *error) {
    Listening listening = {0};
    arguments->analysis.file.progress = terminal_progress();
    if (path != NULL) {
        listening.lit = analysis_open(path, &arguments->analysis.file, error);
    } else {
        listen_live(arguments, &listening, error);
        path = arguments->bench.capture.input != NULL ? arguments->bench.capture.input : "comedi";
    }
    Checkup *checkup = listening.lit != NULL
                           ? checkup_run(listening.lit, listening.dark, path, &arguments->analysis,
                                         arguments->check, error)
                           : NULL;
    source_close(listening.lit);
    source_close(listening.dark);
    terminal_clear_progress();
    bool is_ok = checkup != NULL &&
                 (!arguments->json || json_write_line(stdout, checkup_json(checkup), error));
    if (is_ok && !arguments->json) {
        checkup_write_text(stdout, checkup, terminal_has_colour(stdout));
    }
    bool has_fault = is_ok && checkup->findings.count > 0;
    checkup_destroy(checkup);
    return !is_ok ? terminal_fail(error) : has_fault ? STATUS_FAULT_FOUND : STATUS_DONE;
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {analysis_default_options(), .check.stage = BUILD_STAGE_COUNT};
    Operands operands;
    Error error;
    if (!settings_parse(&CHECK_COMMAND, argc, argv, &arguments, &arguments.settings, &operands,
                        &error)) {
        return terminal_fail(&error);
    }
    if (operands.count > 0 && arguments.bench.capture.input != NULL) {
        fail_usage(&error, "check takes a file or --input: give only one");
        return terminal_fail(&error);
    }
    if (arguments.check.stage == BUILD_STAGE_COUNT) {
        arguments.check.stage = arguments.check.shunt_ohms > 0 ? BUILD_LED : BUILD_FINGER;
    }
    if (arguments.listen_s == 0) {
        arguments.listen_s = arguments.check.stage == BUILD_FINGER ? PULSE_LISTEN_S : TONE_LISTEN_S;
    }
    return check(&arguments, operands.count > 0 ? operands.items[0] : NULL, &error);
}

const Command CHECK_COMMAND = {
    .name = "check",
    .synopsis = "[FILE]",
    .summary = "Find what is wrong with a bench or a capture",
    .details = "Without a file it listens to the bench, first with the LEDs off and then with them "
               "on. The exit status is 3 if it finds a fault. STAGE says what the inputs are on:\n"
               "  drive      a cable from the sound card, its left side on channel 1\n"
               "  amplifier  its input on channel 1, and its output on channel 2\n"
               "  led        the two ends of an LED's resistor, as a differential input\n"
               "  detector   the photodiodes' amplifiers, with no finger in\n"
               "  finger     the same, with a finger in and still",
    .example = "pulselock check --input audio\n"
               "pulselock check --stage amplifier\n"
               "pulselock check resistor.csv --stage led --shunt 60",
    .most_operands = 1,
    .groups = GROUPS,
    .run = run,
};
