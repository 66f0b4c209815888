#include "base/os/safe_file.h"
#include "base/text.h"
#include "cli/outputs.h"
#include "cli/scenario_markers.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "formats/audio/recorder.h"
#include "formats/matlab/matlab_writer.h"
#include "output/simulation.h"

#include <string.h>
#include <unistd.h>

typedef struct {
    SimulatorOptions model;
    Carriers carriers;
    const char *output, *truth, *beats;
} Arguments;

#define SUBJECT(name) offsetof(Arguments, model.subject.name)
#define BENCH(name) offsetof(Arguments, model.name)

static const Option OUTPUT_OPTIONS[] = {
    {"output", "FILE", "the capture: CSV or MATLAB if its name ends in .csv or .mat, else WAV",
     option_text, offsetof(Arguments, output), .letter = 'o'},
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
    {"fault", "NAME",
     "spoil the bench in one way: late-sound, underruns, lost-samples, wrong-rate, dimmer, mains, "
     "same-tone, mono-drive, bare-jack, drive-on-channel or hum",
     option_choice, BENCH(fault), .choices = FAULT_NAMES},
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

static bool write_capture(Source *source, const char *path, Error *error) {
    CaptureWriter *write = text_ends_with(path, ".csv")   ? simulation_write_csv
                           : text_ends_with(path, ".mat") ? matlab_write
                                                          : recorder_write_whole;
    return write(source, path, terminal_progress(), error);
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
           outputs_may_replace(arguments->output, KIND_SIMULATED, error) &&
           outputs_may_replace(arguments->truth, KIND_TRUTH | KIND_RESULTS, error) &&
           outputs_may_replace(arguments->beats, KIND_TRUTH | KIND_RESULTS, error);
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.model = simulator_default_options()};
    Operands operands;
    Error error;
    if (!command_parse(&SIMULATE_COMMAND, argc, argv, &arguments, &operands, &error) ||
        !check_arguments(&arguments, &error)) {
        return terminal_fail(&error);
    }
    Source *source = simulator_open(&arguments.model, &error);
    if (source == NULL) {
        return terminal_fail(&error);
    }
    Subject subject =
        subject_make(arguments.model.subject, source->info.signal == SIGNAL_MODULATED);
    bool sets_markers = false;
    bool is_ok =
        scenario_markers_check(arguments.output, &subject.options, &sets_markers, &error) &&
        write_capture(source, arguments.output, &error) &&
        (!sets_markers || scenario_markers_save(arguments.output, &subject.options, &error)) &&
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
