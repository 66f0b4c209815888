#include "base/constants.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "cli/outputs.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "formats/audio/recorder.h"
#include "output/simulation.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK = 4096 };

typedef struct {
    SimulatorOptions model;
    Carriers carriers;
    const char *output, *truth, *beats;
} Arguments;

#define SUBJECT(name) offsetof(Arguments, model.subject.name)
#define BENCH(name) offsetof(Arguments, model.name)

static const Option OUTPUT_OPTIONS[] = {
    {"output", "FILE", "the capture: CSV if its name ends in .csv, else WAV", option_text,
     offsetof(Arguments, output), .letter = 'o'},
    {"truth", "FILE", "write each second's true values as CSV, which --compare takes", option_text,
     .offset = offsetof(Arguments, truth)},
    {"beats", "FILE", "write the true start of each beat as CSV", option_text,
     .offset = offsetof(Arguments, beats)},
    {0},
};

static const Option SUBJECT_OPTIONS[] = {
    {"scenario", "NAME",
     "rest (the default), breath-hold, aim, exercise, movement, no-finger, drive, transfer, "
     "amplifier or led",
     option_choice, SUBJECT(scenario), .choices = SCENARIO_NAMES},
    {"duration", "S", "the length, to which the scenario is stretched (default: its own)",
     option_number, SUBJECT(length_s), .least = 0.01, .most = 86400},
    {"seed", "N", "the same seed gives the same file (default: 1)", option_count, SUBJECT(seed),
     .most = 4294967295},
    {"vary", NULL,
     "draw the person and the hold from the seed, so that each seed has another answer",
     option_flag, .offset = SUBJECT(varies)},
    {"heart-rate", "BPM", "at rest (default: 72)", option_number, SUBJECT(heart_rate_bpm),
     .least = 25, .most = 240},
    {"breathing", "N", "breaths a minute at rest (default: 15)", option_number,
     SUBJECT(breathing_brpm), .least = 4, .most = 60},
    {"spo2", "PCT", "at rest (default: 97)", option_number, SUBJECT(spo2_pct), .least = 60,
     .most = 100},
    {"perfusion", "PCT", "the pulse's share of the IR light (default: 1.5)", option_number,
     SUBJECT(perfusion_pct), .most = 20},
    {0},
};

static const Option BENCH_OPTIONS[] = {
    {"signal", "KIND", "modulated (the default), multiplexed or baseband", option_choice,
     BENCH(signal), .choices = SIGNAL_CHOICES},
    {"rate", "HZ", "sample rate (default: 22050, or 100 for baseband)", option_number,
     BENCH(rate_hz), .least = 10, .most = 384000},
    {"carriers", "RED[,IR]", "drive frequencies in Hz (default: 500,327)", option_carriers,
     .offset = offsetof(Arguments, carriers)},
    {"slots", "PATTERN", "time slots as COUNT,RED,IR[,CLOCK_HZ] (default: 10,5,9,1100)",
     option_text, .offset = BENCH(slots)},
    {"photodiodes", "N", "1 or 2 (default: 2)", option_count, BENCH(photodiodes), .least = 1,
     .most = 2},
    {"gain", "X", "of the amplifier, which saturates from about 2.5 (default: 1)", option_number,
     BENCH(gain), .most = 100},
    {"room-light", "X", "0 is darkness (default: 1)", option_number, BENCH(room_light),
     .most = 100},
    {"mains", "HZ", "the lamps flicker at twice this (default: 60)", option_number, BENCH(mains_hz),
     .least = 45, .most = 65},
    {"noise", "VOLTS", "RMS noise on each sample (default: 0.001)", option_number, BENCH(noise_v),
     .most = 5},
    {"clock-error", "PPM", "by which the drive runs fast (default: from the seed)", option_number,
     BENCH(clock_ppm), .least = -100000, .most = 100000},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"Output", OUTPUT_OPTIONS, 0},
    {"The person", SUBJECT_OPTIONS, 0},
    {"The bench", BENCH_OPTIONS, 0},
    {0},
};

// One of the two is given.
static bool pour(Source *source, Recorder *recorder, FILE *text, Error *error) {
    Progress progress = terminal_progress();
    float frames[2 * BLOCK];
    size_t count = 0;
    for (int64_t done = 0; source_read(source, frames, BLOCK, &count, error) == READ_MORE;
         done += (int64_t)count) {
        if (recorder != NULL && !recorder_write(recorder, frames, count, error)) {
            return false;
        }
        if (text != NULL && !ferror(text)) {
            simulation_write_rows(text, &source->info, done, frames, count);
        }
        if (progress.report != NULL) {
            progress.report(NULL, (double)done / (double)source->info.frame_count);
        }
    }
    return true;
}

static bool write_capture(Source *source, const char *path, Error *error) {
    if (text_ends_with(path, ".csv")) {
        SafeFile file;
        if (!safe_file_open(&file, path, error)) {
            return false;
        }
        simulation_write_titles(file.stream, &source->info);
        pour(source, NULL, file.stream, error);
        return safe_file_commit(&file, error);
    }
    Recorder *recorder = recorder_create_whole(path, &source->info, error);
    if (recorder == NULL || !pour(source, recorder, NULL, error)) {
        recorder_abandon(recorder);
        return false;
    }
    return recorder_close(recorder, error);
}

static bool write_truth(const char *path, void (*write)(FILE *, Subject), Subject subject,
                        Error *error) {
    SafeFile file;
    if (path == NULL || !safe_file_open(&file, path, error)) {
        return path == NULL;
    }
    write(file.stream, subject);
    return safe_file_commit(&file, error);
}

// A scenario with no events takes away those of the simulated capture that it replaces.
static bool write_markers(const char *path, const SubjectOptions *subject, bool replaces,
                          Error *error) {
    char markers_file[PATH_SIZE];
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || strncmp(path, "/dev/", 5) == 0) {
        return true;
    }
    MarkerList markers = {0};
    bool is_ok = true;
    for (const Event *event = scenario_events(subject->scenario); is_ok && event->text != NULL;
         event++) {
        Marker marker = {event->share.start_s * subject->length_s,
                         event->share.end_s * subject->length_s, ""};
        text_copy(marker.text, sizeof marker.text, event->text);
        is_ok = array_push(&markers, marker) || fail_memory(error);
    }
    if (markers.count > 0) {
        is_ok = is_ok && markers_save(path, &markers, error);
    } else if (replaces && markers_path(path, markers_file, sizeof markers_file)) {
        unlink(markers_file);
    }
    free(markers.items);
    return is_ok;
}

// Only an earlier simulation may be replaced: any other file of that name could be a capture.
static bool may_replace(const char *path, bool *replaces, Error *error) {
    struct stat status;
    *replaces = stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
    return outputs_spare_capture(path, error);
}

static bool check_arguments(Arguments *arguments, Error *error) {
    const char *paths[] = {arguments->output, arguments->truth, arguments->beats};
    if (arguments->output == NULL) {
        return fail_usage(error, "simulate needs a file to write: give -o FILE");
    }
    if (strcmp(arguments->output, "-") == 0 && isatty(STDOUT_FILENO)) {
        return fail_usage(error,
                          "a WAV file is not for the terminal: redirect it, or give -o FILE");
    }
    if (arguments->carriers.search_anywhere) {
        return fail_usage(error, "--carriers auto is for reading: give frequencies, as in 500,327");
    }
    if (arguments->carriers.count > 0) {
        memcpy(arguments->model.carriers_hz, arguments->carriers.hz, sizeof arguments->carriers.hz);
    }
    return outputs_differ(paths, COUNT_OF(paths), error) &&
           outputs_spare_recording(arguments->truth, error) &&
           outputs_spare_recording(arguments->beats, error);
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.model = simulator_default_options()};
    Operands operands;
    Error error;
    bool replaces = false;
    if (!command_parse(&SIMULATE_COMMAND, argc, argv, &arguments, &operands, &error) ||
        !check_arguments(&arguments, &error) || !may_replace(arguments.output, &replaces, &error)) {
        return terminal_fail(&error);
    }
    Source *source = simulator_open(&arguments.model, &error);
    if (source == NULL) {
        return terminal_fail(&error);
    }
    Subject subject =
        subject_make(arguments.model.subject, source->info.signal == SIGNAL_MODULATED);
    bool is_ok = write_capture(source, arguments.output, &error) &&
                 write_markers(arguments.output, &subject.options, replaces, &error) &&
                 write_truth(arguments.truth, simulation_write_truth, subject, &error) &&
                 write_truth(arguments.beats, simulation_write_beats, subject, &error);
    source_close(source);
    return is_ok ? STATUS_DONE : terminal_fail(&error);
}

const Command SIMULATE_COMMAND = {
    .name = "simulate",
    .synopsis = "-o FILE",
    .summary = "Write a capture from a model of the bench",
    .details = "The file says that it is simulated, and so does everything made from it. The "
               "scenario's events are written beside it as markers.",
    .example = "pulselock simulate --scenario breath-hold -o hold.wav --truth truth.csv",
    .groups = GROUPS,
    .run = run,
};
