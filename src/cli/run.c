// The command `run`: its options, and opening the bench and the recording for the loop in live.c.
#include "base/constants.h"
#include "base/os/safe_file.h"
#include "cli/device_options.h"
#include "cli/end_of_run.h"
#include "cli/live_keys.h"
#include "cli/outputs.h"
#include "cli/settings.h"
#include "cli/shared_options.h"
#include "cli/shutdown.h"
#include "cli/terminal.h"
#include "output/live/broadcast.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    Bench bench;
    AnalysisOptions analysis;
    AlarmLimits limits;
    const char *output, *serve;
    double duration_s;
    View view;
    bool force, as_json, as_lines, no_bell;
    Settings settings;
    char default_name[64];
} Arguments;

static const Option RUN_OPTIONS[] = {
    {"output", "FILE", "the raw recording (default: capture-YYYYMMDD-HHMMSS.wav)", option_text,
     offsetof(Arguments, output), .letter = 'o'},
    {"force", NULL, "replace a recording of that name, and its markers", option_flag,
     .offset = offsetof(Arguments, force)},
    {"duration", "S", "stop after this many seconds (default: at q or Ctrl-C)", option_number,
     offsetof(Arguments, duration_s), .least = 0.001, .most = 1e7},
    {"view", "NAME", "start in the view scope, spectrum, levels or pulse (default: pulse)",
     option_choice, offsetof(Arguments, view), .choices = VIEW_NAMES},
    {"json", NULL, "print one object a second; the summary goes to standard error", option_flag,
     .offset = offsetof(Arguments, as_json)},
    {"plain", NULL, "print one line a second, also on a terminal", option_flag,
     .offset = offsetof(Arguments, as_lines)},
    {"serve", "[HOST:]PORT", "serve the live page (default host: 127.0.0.1)", option_text,
     .offset = offsetof(Arguments, serve)},
    {"unpaced", NULL, "take sim and file: inputs as fast as possible", option_flag,
     .offset = offsetof(Arguments, bench.capture.unpaced)},
    {0},
};

static const Option ALARM_OPTIONS[] = {
    {"low-bpm", "BPM", "LOW at or under this heart rate (default: 50)", option_number,
     offsetof(Arguments, limits.low_bpm), .most = 300},
    {"high-bpm", "BPM", "HIGH at or over this heart rate (default: 120)", option_number,
     offsetof(Arguments, limits.high_bpm), .most = 300},
    {"low-spo2", "PCT", "alarm under this SpO2; 0 for none (default: 90)", option_number,
     offsetof(Arguments, limits.low_spo2_pct), .most = 100},
    {"trend-fall", "PCT", "alarm when a dip is this deep; 0 for none (default: 2)", option_number,
     offsetof(Arguments, limits.trend_fall_pct), .most = 100},
    {"no-bell", NULL, "start with the bell silenced", option_flag,
     .offset = offsetof(Arguments, no_bell)},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"The run", RUN_OPTIONS, 0},
    {"The input", CAPTURE_OPTIONS, offsetof(Arguments, bench.capture)},
    {NULL, FILE_OPTIONS, offsetof(Arguments, bench.capture.file)},
    {NULL, SIGNAL_OPTIONS, offsetof(Arguments, analysis.signal)},
    {"The drive", DRIVE_OPTIONS, offsetof(Arguments, bench.drive)},
    {NULL, NO_DRIVE_OPTIONS, offsetof(Arguments, bench)},
    {"Alarms", ALARM_OPTIONS, 0},
    {"The lock-in's filter", FILTER_OPTIONS, offsetof(Arguments, analysis.signal)},
    {"Vitals", VITALS_OPTIONS, offsetof(Arguments, analysis.vitals)},
    {"Settings", SETTINGS_OPTIONS, offsetof(Arguments, settings)},
    {0},
};

// Two runs within one second do not collide.
static void name_recording(char *name, size_t size) {
    struct tm local;
    size_t stem =
        strftime(name, size, "capture-%Y%m%d-%H%M%S", localtime_r(&(time_t){time(NULL)}, &local));
    snprintf(name + stem, size - stem, ".wav");
    for (int number = 2; access(name, F_OK) == 0; number++) {
        snprintf(name + stem, size - stem, "-%d.wav", number);
    }
}

static bool spares_inputs(const char *output, const Arguments *arguments, Error *error) {
    return outputs_spare_files_read(output, capture_file(arguments->bench.capture.input),
                                    &arguments->analysis, error) &&
           safe_file_spares(output, arguments->settings.path, error);
}

// Whatever can be refused before a device is touched.
static bool check_arguments(const Arguments *arguments, Error *error) {
    const char *output = arguments->output;
    if (arguments->limits.low_bpm >= arguments->limits.high_bpm) {
        return fail_usage(error, "--low-bpm %g is not under --high-bpm %g: change one of them",
                          arguments->limits.low_bpm, arguments->limits.high_bpm);
    }
    if (output == NULL) {
        return true;
    }
    char markers[PATH_SIZE];
    return spares_inputs(output, arguments, error) &&
           (!markers_path(output, markers, sizeof markers) ||
            spares_inputs(markers, arguments, error)) &&
           outputs_may_record(output, arguments->force, error);
}

static bool open_bench(Live *live, const Arguments *arguments, Error *error) {
    if (arguments->serve != NULL) {
        live->server = server_start(arguments->serve, error);
        if (live->server == NULL) {
            return false;
        }
        broadcast_begin(live->server);
    }
    live->source = capture_open(&arguments->bench.capture, error);
    if (live->source == NULL) {
        return false;
    }
    live->info = live->source->info;
    // The recording and the stream carry the wavelengths that the user has stated.
    SignalOptions stated = analysis_signal_options(&arguments->analysis);
    if (stated.wavelengths_nm[LED_RED] > 0) {
        memcpy(live->info.wavelengths_nm, stated.wavelengths_nm, sizeof stated.wavelengths_nm);
    }
    live->monitor = monitor_create(&live->info, &arguments->analysis, &arguments->limits,
                                   live_sink(live), error);
    if (live->monitor == NULL || arguments->bench.no_drive) {
        return live->monitor != NULL;
    }
    live->drive = drive_start(&arguments->bench.drive, error);
    return live->drive != NULL;
}

static bool start_recording(Live *live, Arguments *arguments, Error *error) {
    if (arguments->output == NULL) {
        name_recording(arguments->default_name, sizeof arguments->default_name);
        arguments->output = arguments->default_name;
    }
    live->marking.recording = live->console.panel.recording = arguments->output;
    end_of_run_prepare(arguments->output);
    shutdown_catch_signals();
    live->recorder = recorder_create(arguments->output, &live->info, arguments->force, error);
    return live->recorder != NULL;
}

static void announce(Live *live, const Arguments *arguments) {
    const SourceInfo *info = &live->info;
    if (arguments->settings.path[0] != '\0') {
        terminal_note("settings from %s", arguments->settings.path);
    }
    terminal_note("recording to %s: %s, %zu channel%s at %.6g Hz (from %s)", arguments->output,
                  info->format, info->channel_count, info->channel_count == 1 ? "" : "s",
                  info->rate_hz, info->rate_from);
    live->warnings = live->source->warnings;
    if (live->server != NULL) {
        const Listener *listener = server_listener(live->server);
        terminal_note("the live page is at %s", listener->url);
        live->console.panel.url = listener->url;
        if (listener->is_public) {
            warnings_add(&live->warnings, WARNING_PUBLIC_PAGE,
                         "anyone on that network can watch at %s: give --serve only a port to keep "
                         "the page on this machine",
                         listener->url);
        }
    }
    terminal_warn(&live->warnings);
}

static void set_up_console(Live *live, const Arguments *arguments) {
    const char *file = capture_file(arguments->bench.capture.input);
    live->console = (Console){.as_json = arguments->as_json,
                              .as_lines = arguments->as_lines,
                              .has_piped_samples = file != NULL && strcmp(file, "-") == 0,
                              .panel = {.limits = arguments->limits,
                                        .info = &live->info,
                                        .view = arguments->view,
                                        .hold_start_s = NAN,
                                        .is_muted = arguments->no_bell}};
}

static void connect_knobs(Live *live, Bench *bench) {
    // Static, because a frozen sound card's thread may outlive the run.
    static DriveKnobs knobs;
    bench->drive.knobs = bench->capture.knobs = live->knobs = &knobs;
    DriveState *state = &live->console.panel.drive;
    state->level = bench->drive.level > 0 ? bench->drive.level : DRIVE_USUAL_LEVEL;
    state->tone_count = bench_tone_count(bench);
    live_turn_knobs(live);
}

static ExitStatus run_bench(Live *live, Arguments *arguments) {
    Error error;
    screen_adopt_encoding();
    live->duration_s = arguments->duration_s;
    live->is_unpaced = arguments->bench.capture.unpaced;
    bench_settle(&arguments->bench, &arguments->analysis.signal);
    set_up_console(live, arguments);
    connect_knobs(live, &arguments->bench);
    if (!open_bench(live, arguments, &error) || !live_await_frames(live, &error) ||
        !start_recording(live, arguments, &error)) {
        end_of_run_release(live);
        return terminal_fail(&error);
    }
    announce(live, arguments);
    bool is_done = marking_forget_old(&live->marking, &error) &&
                   console_open(&live->console, &error) && live_run(live, &error);
    return end_of_run_finish(live, &arguments->analysis, is_done ? NULL : &error);
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.analysis = analysis_default_options(),
                           .limits = alarms_default_limits(),
                           .view = VIEW_PULSE};
    Operands operands;
    Error error;
    if (!settings_parse(&RUN_COMMAND, argc, argv, &arguments, &arguments.settings, &operands,
                        &error) ||
        !check_arguments(&arguments, &error)) {
        return terminal_fail(&error);
    }
    Live *live = calloc(1, sizeof *live);
    if (live == NULL) {
        fail_memory(&error);
        return terminal_fail(&error);
    }
    ExitStatus status = run_bench(live, &arguments);
    free(live);
    return status;
}

const Command RUN_COMMAND = {
    .name = "run",
    .synopsis = "",
    .summary = "Drive the LEDs, capture, record, and show the pulse as it happens",
    .details = "The raw samples are always saved, and the run ends with their summary.\n"
               "Keys: 1 to 4 choose the scope, the spectrum, the levels or the pulse, b starts and "
               "ends a breath-hold, m marks an event, ? lists all keys, and q quits.",
    .example = "pulselock run -o hold.wav\n"
               "pulselock run --input sim:aim --view levels\n"
               "pulselock run --input sim:breath-hold --serve 8080\n"
               "pulselock run --input serial:/dev/ttyACM0:115200 --json --duration 60",
    .groups = GROUPS,
    .run = run,
};
