// The command `tone`: plays the LED drive, or writes it to a WAV file.
#include "base/os/clock.h"
#include "base/os/safe_file.h"
#include "cli/device_options.h"
#include "cli/outputs.h"
#include "cli/settings.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"

#include <math.h>
#include <signal.h>

// A breath-hold with the rest before it and the recovery after it; 53 MB.
static const double FILE_DURATION_S = 300;

static const double CHECK_INTERVAL_S = 0.1;

typedef struct {
    Bench bench;
    SignalOptions signal;
    const char *output;
    double duration_s;
    Settings settings;
} Arguments;

static const Option OPTIONS[] = {
    {"carriers", "RED[,IR]",
     "left and right tones in Hz; one leaves the right silent (default: 500,327)", option_carriers,
     .offset = offsetof(Arguments, signal.carriers)},
    {"signal", "KIND", "modulated for tones, or multiplexed for time slots (default: modulated)",
     option_choice, offsetof(Arguments, signal.signal), .choices = SIGNAL_CHOICES},
    {"slots", "PATTERN",
     "time slots as COUNT,RED,IR[,CLOCK_HZ], counted from 1 (default: 10,5,9,1100)", option_slots,
     .offset = offsetof(Arguments, signal.slots)},
    {"output", "FILE", "write a WAV file and play nothing", option_text,
     offsetof(Arguments, output), .letter = 'o'},
    {"duration", "S", "how long (default: until Ctrl-C, or 300 for a file)", option_number,
     offsetof(Arguments, duration_s), .least = 0.1, .most = 6 * 3600},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"The drive", OPTIONS, 0},
    {NULL, DRIVE_OPTIONS, offsetof(Arguments, bench.drive)},
    {"Settings", SETTINGS_OPTIONS, offsetof(Arguments, settings)},
    {0},
};

static bool choose_wave(Arguments *arguments, Error *error) {
    SignalOptions *signal = &arguments->signal;
    if (signal->signal == SIGNAL_BASEBAND) {
        return fail_usage(error,
                          "a baseband signal has no drive: give --signal modulated or multiplexed");
    }
    bench_settle(&arguments->bench, signal);
    return signal->signal == SIGNAL_MULTIPLEXED || !signal->carriers.search_anywhere ||
           fail_usage(error, "a tone cannot be auto: give --carriers in Hz, as in 500,327");
}

static void announce(const Arguments *arguments, const char *verb, const char *place) {
    const DriveOptions *drive = &arguments->bench.drive;
    const char *ending = arguments->duration_s > 0 ? "" : "; Ctrl-C ends it";
    if (drive->slots.slot_count > 0) {
        terminal_note("%s %g slots a second (red left, IR right) to %s%s", verb,
                      drive->slots.clock_hz, place, ending);
    } else if (drive->carriers_hz[LED_IR] > 0) {
        terminal_note("%s %g Hz left (red) and %g Hz right (IR) to %s%s", verb,
                      drive->carriers_hz[LED_RED], drive->carriers_hz[LED_IR], place, ending);
    } else {
        terminal_note("%s %g Hz left (red) and silence right to %s%s", verb,
                      drive->carriers_hz[LED_RED], place, ending);
    }
}

static bool save(Arguments *arguments, Error *error) {
    arguments->duration_s = arguments->duration_s > 0 ? arguments->duration_s : FILE_DURATION_S;
    if (!safe_file_spares(arguments->output, arguments->settings.path, error) ||
        !outputs_may_replace(arguments->output, KIND_DRIVE, error) ||
        !drive_save(&arguments->bench.drive, arguments->duration_s, arguments->output, error)) {
        return false;
    }
    announce(arguments, "wrote", arguments->output);
    return true;
}

// Blocked signals are taken in the loop, so that the tones fade out first.
static bool play(const Arguments *arguments, Error *error) {
    Drive *drive = drive_start(&arguments->bench.drive, error);
    if (drive == NULL) {
        return false;
    }
    sigset_t endings;
    sigemptyset(&endings);
    sigaddset(&endings, SIGINT);
    sigaddset(&endings, SIGTERM);
    sigprocmask(SIG_BLOCK, &endings, NULL);
    announce(arguments, "playing", drive_device_name(drive));
    double end_s = arguments->duration_s > 0 ? clock_now_s() + arguments->duration_s : INFINITY;
    bool is_playing = true;
    for (double left_s = CHECK_INTERVAL_S; is_playing && left_s > 0;
         left_s = end_s - clock_now_s()) {
        struct timespec wait = {.tv_nsec = (long)(1e9 * fmin(left_s, CHECK_INTERVAL_S))};
        if (sigtimedwait(&endings, NULL, &wait) > 0) {
            break;
        }
        is_playing = drive_check(drive, error);
        if (drive_has_underflowed(drive)) {
            Warnings warnings = {0};
            drive_warn_of_underflow("just now", &warnings);
            terminal_warn(&warnings);
        }
    }
    drive_stop(drive);
    return is_playing;
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {0};
    Operands operands;
    Error error;
    bool is_done = settings_parse(&TONE_COMMAND, argc, argv, &arguments, &arguments.settings,
                                  &operands, &error) &&
                   choose_wave(&arguments, &error) &&
                   (arguments.output != NULL ? save(&arguments, &error) : play(&arguments, &error));
    return is_done ? STATUS_DONE : terminal_fail(&error);
}

const Command TONE_COMMAND = {
    .name = "tone",
    .synopsis = "",
    .summary = "Play the LED drive, or write it to a WAV file",
    .details = "The left channel drives the red LED and the right one the IR LED. At 5 Hz the red "
               "LED visibly blinks, which tests the wiring.",
    .example = "pulselock tone --drive-device USB\n"
               "pulselock tone --carriers 5,5\n"
               "pulselock tone -o drive.wav --duration 600",
    .groups = GROUPS,
    .run = run,
};
