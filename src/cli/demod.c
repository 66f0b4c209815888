#include "base/os/safe_file.h"
#include "cli/outputs.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "formats/description.h"
#include "formats/description_file.h"
#include "frontend/teaching_lockin.h"
#include "instrument/chain_response.h"
#include "instrument/diagnosis/diagnosis.h"
#include "output/demod_table.h"

#include <math.h>
#include <unistd.h>

typedef struct {
    AnalysisOptions reading;
    const char *output;
    bool lab, average;
    char described_table[PATH_SIZE];
} Arguments;

typedef struct {
    Span settled;
    Average averages[MOST_LANES];
} Averaging;

#define SIGNAL_FIELD(name) offsetof(Arguments, reading.signal.name)

static const Option OPTIONS[] = {
    {"output", "FILE", "write here instead of standard output", option_text,
     offsetof(Arguments, output), .letter = 'o'},
    {"out-rate", "HZ", "rows per second (default: 100)", option_number, SIGNAL_FIELD(out_rate_hz),
     .least = 0.01, .most = 400000},
    {"lab", NULL,
     "the teaching recurrence alone: a row for every sample, half amplitude, nominal carriers, "
     "no delay taken out",
     option_flag, .offset = offsetof(Arguments, lab)},
    {"average", NULL, "one row per LED over the whole capture, with its uncertainty", option_flag,
     .offset = offsetof(Arguments, average)},
    {"all", NULL, "every channel at every carrier", option_flag,
     .offset = SIGNAL_FIELD(all_channels)},
    {"xy", NULL, "add X, Y and the phase", option_flag, .offset = SIGNAL_FIELD(with_phase)},
    {"harmonic", "N", "detect at N times the carrier", option_count, SIGNAL_FIELD(harmonic),
     .least = 1, .most = 99},
    {"ref-channel", "COL", "lock to the reference recorded in this column", option_text,
     .offset = SIGNAL_FIELD(reference)},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"Output", OPTIONS, 0},
    READING_GROUPS(offsetof(Arguments, reading)),
    {0},
};

static bool check_arguments(const Arguments *arguments, Error *error) {
    const SignalOptions *signal = &arguments->reading.signal;
    bool has_no_carriers =
        signal->signal == SIGNAL_BASEBAND || signal->signal == SIGNAL_MULTIPLEXED;
    if (arguments->lab &&
        (arguments->average || signal->out_rate_hz > 0 || signal->reference != NULL)) {
        return fail_usage(error,
                          "--lab is the bare recurrence: leave out --average, --out-rate and "
                          "--ref-channel, or it");
    }
    if (arguments->average && signal->out_rate_hz > 0) {
        return fail_usage(error, "--average gives one row per LED: leave out --out-rate");
    }
    if (has_no_carriers && (arguments->lab || signal->harmonic > 1 || signal->reference != NULL)) {
        return fail_usage(error,
                          "--lab, --harmonic and --ref-channel need carriers: leave out "
                          "--signal %s",
                          signal_name(signal->signal));
    }
    return true;
}

static bool take_average(void *context, const FrontEnd *front, const LightBlock *block,
                         Error *error) {
    (void)error;
    Averaging *averaging = context;
    for (size_t i = 0; i < block->count; i++) {
        double time_s = block->start_s + (double)i / front->out_rate_hz;
        bool is_settled = time_s >= averaging->settled.start_s &&
                          time_s <= averaging->settled.end_s + front->seen.breaks.restored_s;
        for (size_t lane = 0; is_settled && lane < front->lane_count; lane++) {
            average_add(&averaging->averages[lane], block->x[lane] != NULL
                                                        ? block->x[lane][i] + I * block->y[lane][i]
                                                        : block->amplitude[lane][i]);
        }
    }
    return true;
}

// Averaging replaces the low-pass filter, which would hide the scatter that gives the uncertainty.
static void prepare_average(const SourceInfo *info, SignalOptions *signal, Averaging *averaging) {
    double end_s =
        fmin((double)info->frame_count / info->rate_hz, signal->to_s > 0 ? signal->to_s : INFINITY);
    double edge_s = fmin(LOCKIN_EDGE_S, (end_s - signal->from_s) / 3);
    averaging->settled = (Span){signal->from_s + edge_s, end_s - edge_s};
    signal->with_phase = true;
    // Stretches of different phase would cancel.
    signal->repairs = REPAIRS_BREAKS;
    signal->tau_s = 1e-6;
    signal->alpha = 0;
}

static void tell_filter(const FrontEnd *front, bool lab) {
    char chain[160] = "";
    if (!lab) {
        chain_response_describe(front->order, front->tau_s, chain, sizeof chain);
    }
    terminal_note(
        "%zu section%s: time constant %.4g ms, noise bandwidth %.3g Hz, settling to 99 %% "
        "in %.4g ms%s%s",
        front->order, front->order > 1 ? "s" : "", 1000 * front->tau_s, front->noise_bandwidth_hz,
        1000 * front->settling_s, lab ? "" : " on their own; with the decimation filter, ", chain);
}

static bool run_lockin(const Arguments *arguments, Source *source, DemodTable *table,
                       Warnings *warnings, Error *error) {
    SignalOptions signal = arguments->reading.signal;
    Averaging averaging = {0};
    LightSink sink = {demod_table_take, table};
    signal.expects_drive = true;
    signal.repairs = REPAIRS_NONE;
    if (arguments->average) {
        prepare_average(&source->info, &signal, &averaging);
        sink = (LightSink){take_average, &averaging};
    }
    Pipeline *pipeline =
        pipeline_run(source, &signal, sink, arguments->reading.file.progress, error);
    if (pipeline == NULL) {
        return false;
    }
    const FrontEnd *front = pipeline_front_end(pipeline);
    bool is_ok = front->signal != SIGNAL_UNKNOWN ||
                 fail(error,
                      "%.3g s is too short for the lock-in's filter: capture %g s or more, "
                      "or use --lab",
                      front->duration_s, PIPELINE_SHORTEST_S);
    if (is_ok && arguments->average) {
        demod_table_write_averages(table, front, averaging.averages);
    } else if (is_ok && front->order > 0) {
        tell_filter(front, false);
    }
    diagnose(&(Evidence){front, .of_source = &source->warnings}, warnings);
    pipeline_destroy(pipeline);
    return is_ok;
}

static bool run_lab(const Arguments *arguments, Source *source, DemodTable *table,
                    Warnings *warnings, Error *error) {
    FrontEnd front;
    if (!teaching_lockin_run(source, &arguments->reading.signal,
                             (LightSink){demod_table_take, table}, &front,
                             arguments->reading.file.progress, error)) {
        return false;
    }
    tell_filter(&front, true);
    *warnings = source->warnings;
    return true;
}

static bool demodulate(const Arguments *arguments, Source *source, Error *error) {
    SafeFile file;
    if (!safe_file_open(&file, arguments->output, error)) {
        return false;
    }
    const SignalOptions *signal = &arguments->reading.signal;
    DemodTable table = {{.stream = file.stream},
                        arguments->output,
                        signal->with_phase,
                        .names_channels = signal->all_channels};
    Warnings warnings = {.count = 0};
    if (!(arguments->lab ? run_lab : run_lockin)(arguments, source, &table, &warnings, error)) {
        safe_file_abandon(&file);
        return false;
    }
    csv_flush(&table.csv);
    terminal_warn(&warnings);
    SourceInfo light = description_of_light(&source->info, table.signal, DERIVED_BY_DEMOD);
    return safe_file_commit(&file, error) &&
           description_save(arguments->described_table, &light, error);
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.output = "-"};
    Operands operands;
    Error error;
    if (!command_parse(&DEMOD_COMMAND, argc, argv, &arguments, &operands, &error) ||
        !check_arguments(&arguments, &error) ||
        !outputs_check(arguments.output, KIND_LIGHT | KIND_RESULTS, operands.items[0],
                       &arguments.reading, &error) ||
        (!arguments.average &&
         !outputs_place_description(arguments.output, arguments.described_table, &error))) {
        return terminal_fail(&error);
    }
    // Rows on the terminal show the progress themselves.
    if (arguments.average || arguments.output[0] != '-' || !isatty(STDOUT_FILENO)) {
        arguments.reading.file.progress = terminal_progress();
    }
    Source *source = analysis_open(operands.items[0], &arguments.reading.file, &error);
    bool is_ok = source != NULL && demodulate(&arguments, source, &error);
    source_close(source);
    return is_ok ? STATUS_DONE : terminal_fail(&error);
}

const Command DEMOD_COMMAND = {
    .name = "demod",
    .synopsis = "FILE",
    .summary = "The lock-in's output as CSV",
    .details =
        "Each LED's peak amplitude, in the capture's units and with the filter's delay taken "
        "out. The time constant, noise bandwidth and settling time go to standard error.",
    .example = "pulselock demod hold.wav -o light.csv\n"
               "pulselock demod scope.csv --carriers 500 --average",
    .least_operands = 1,
    .most_operands = 1,
    .groups = GROUPS,
    .run = run,
};
