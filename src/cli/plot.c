#include "base/os/safe_file.h"
#include "cli/figure_options.h"
#include "cli/outputs.h"
#include "cli/terminal.h"
#include "frontend/time_range.h"
#include "output/figure/render.h"

#include <stdlib.h>
#include <strings.h>

typedef struct {
    FigureArguments shared;
    FigureFormat format;
    FigureKind kind;
    const char *path;
} Arguments;

static const Option OPTIONS[] = {
    {"output", "FIGURE", "the file to write: .png, .svg, .pdf, or .gp for a gnuplot script",
     option_text, offsetof(Arguments, shared.output), .letter = 'o'},
    {"format", "NAME", "png, svg, pdf or gp, where the name does not tell, as with -o -",
     option_choice, offsetof(Arguments, format), .choices = FIGURE_ENDINGS},
    {"all", NULL, "pulse: a panel for each photodiode, with both LEDs in it", option_flag,
     .offset = offsetof(Arguments, shared.figure.all_photodiodes)},
    {"max-frequency", "HZ", "spectrum: where its axis ends (default: past the fourth harmonic)",
     option_number, offsetof(Arguments, shared.figure.max_frequency_hz), .least = 0.001,
     .most = 1e10},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"The figure", OPTIONS, 0},
    {NULL, FIGURE_OPTIONS, offsetof(Arguments, shared)},
    ANALYSIS_GROUPS(offsetof(Arguments, shared.analysis)),
    {0},
};

static bool choose_kind(const char *name, Arguments *arguments, Error *error) {
    FigureKind kind = 0;
    while (kind < FIGURE_KIND_COUNT && strcasecmp(name, FIGURE_NAMES[kind]) != 0) {
        kind++;
    }
    const FigureOptions *options = &arguments->shared.figure;
    arguments->kind = kind;
    if (kind == FIGURE_KIND_COUNT) {
        return fail_usage(error,
                          "there is no figure '%s': give raw, spectrum, lockin, pulse, trend, "
                          "rate, hrv or agreement, and then the capture",
                          name);
    }
    if (options->all_photodiodes && kind != FIGURE_PULSE) {
        return fail_usage(error, "--all is for plot pulse: leave it out");
    }
    if (options->max_frequency_hz > 0 && kind != FIGURE_SPECTRUM) {
        return fail_usage(error, "--max-frequency is for plot spectrum: leave it out");
    }
    return kind != FIGURE_AGREEMENT || arguments->shared.analysis.reference != NULL ||
           fail_usage(error,
                      "plot agreement needs a reference oximeter's log: give --compare FILE");
}

static bool choose_format(Arguments *arguments, Error *error) {
    const char *output = arguments->shared.output;
    if (output == NULL) {
        return fail_usage(error, "plot needs a file to write: give -o %s.png",
                          FIGURE_NAMES[arguments->kind]);
    }
    FigureFormat named = figure_format_of(output);
    if (arguments->format == FORMAT_NONE) {
        arguments->format = named;
    } else if (named != FORMAT_NONE && named != arguments->format) {
        return fail_usage(error, "--format %s does not fit the name %s: leave it out",
                          FIGURE_ENDINGS[arguments->format], output);
    }
    return arguments->format != FORMAT_NONE ||
           fail_usage(error,
                      "the name '%s' tells no format: end it in .png, .svg, .pdf or .gp, or "
                      "give --format",
                      output);
}

// Those that bear on what the figure shows: a lamp has no pulse, and that is no fault.
static void warn(FigureKind kind, const Warnings *warnings) {
    Warnings kept = {0};
    for (size_t i = 0; i < warnings->count; i++) {
        WarningCode code = warnings->items[i].code;
        bool is_of_pulse =
            code == WARNING_NO_PULSE || code == WARNING_MOTION || code == WARNING_TOO_SHORT;
        bool is_of_oxygen = code == WARNING_SWAPPED || code == WARNING_NO_DC ||
                            code == WARNING_ONE_LED || code == WARNING_NO_RATIO ||
                            code == WARNING_OUT_OF_RANGE || code == WARNING_GAIN_DEPENDENT ||
                            code == WARNING_STEP;
        if (is_of_pulse                    ? kind >= FIGURE_PULSE
            : is_of_oxygen                 ? kind == FIGURE_TREND || kind == FIGURE_AGREEMENT
            : code == WARNING_NO_BREATHING ? kind == FIGURE_RATE
                                           : true) {
            kept.items[kept.count++] = warnings->items[i];
        }
    }
    terminal_warn(&kept);
}

static bool save(const Figure *figure, const Arguments *arguments, Error *error) {
    const FigureArguments *shared = &arguments->shared;
    PageSize size = shared->size;
    FileContent content;
    SafeFile file;
    bool is_open =
        figure_render(figure, &size, arguments->format, shared->output, &content, error) &&
        safe_file_open(&file, shared->output, error);
    if (is_open) {
        fwrite(content.bytes, 1, content.size, file.stream);
    }
    free(content.bytes);
    return is_open && safe_file_commit(&file, error);
}

static bool plot(Source *source, const Arguments *arguments, Error *error) {
    const FigureArguments *shared = &arguments->shared;
    FigureKind kind = arguments->kind;
    // Before the part is widened, so that a refusal names the times as they were given.
    if (!part_locate(&(Part){0}, source, &shared->analysis.signal, error)) {
        return false;
    }
    AnalysisOptions options =
        kind <= FIGURE_PULSE ? figure_data_widen(&shared->analysis) : shared->analysis;
    options.reference = kind == FIGURE_AGREEMENT ? options.reference : NULL;
    // Raw and spectrum take the carriers and the clipping from it, and can do without.
    bool needs_analysis = kind > FIGURE_SPECTRUM;
    Analysis *analysis = analysis_of_source(source, arguments->path, &options, error);
    Figure *figure = NULL;
    if ((analysis != NULL || !needs_analysis) &&
        figure_applies(kind, analysis, &shared->figure, error)) {
        figure = figure_of_capture(kind, source, arguments->path, shared, analysis, error);
    }
    bool is_saved = figure != NULL && save(figure, arguments, error);
    if (is_saved) {
        warn(kind, needs_analysis ? &analysis->warnings : &source->warnings);
    }
    if (is_saved && kind != FIGURE_SPECTRUM) {
        figure_note_lost_marks(&shared->figure, figure->time);
    } else if (is_saved && shared->figure.marks.count > 0) {
        terminal_note("warning: a spectrum has no time axis, so --mark is left out");
    }
    figure_destroy(figure);
    analysis_destroy(analysis);
    return is_saved;
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.shared = {analysis_default_options(), .size = page_default_size()}};
    AnalysisOptions *options = &arguments.shared.analysis;
    Operands operands;
    Error error;
    Source *source = NULL;
    if (command_parse(&PLOT_COMMAND, argc, argv, &arguments, &operands, &error) &&
        choose_kind(operands.items[0], &arguments, &error) && choose_format(&arguments, &error) &&
        outputs_spare_inputs(arguments.shared.output, operands.items[1], options, &error)) {
        arguments.path = operands.items[1];
        options->file.progress = terminal_progress();
        source = analysis_open(arguments.path, &options->file, &error);
    }
    bool is_done = source != NULL && plot(source, &arguments, &error);
    source_close(source);
    free(arguments.shared.figure.marks.items);
    return is_done ? STATUS_DONE : terminal_fail(&error);
}

const Command PLOT_COMMAND = {
    .name = "plot",
    .synopsis = "KIND FILE -o FIGURE",
    .summary = "Draw one figure",
    .details = "KIND is one of:\n"
               "  raw        the waveform, down to a few carrier cycles with --from and --to\n"
               "  spectrum   carriers, their harmonics and mains lines\n"
               "  lockin     the raw signal above, both detected LEDs below\n"
               "  pulse      both LEDs, with the beats marked\n"
               "  trend      red, IR, their ratio and the change of SpO2 in a breath-hold\n"
               "  rate       heart rate and breathing rate\n"
               "  hrv        beat intervals and their Poincare plot\n"
               "  agreement  readings beside a reference's (--compare), and Bland-Altman",
    .example = "pulselock plot trend hold.wav -o trend.pdf\n"
               "pulselock plot pulse hold.wav --all --from 10 --to 20 -o pulse.png",
    .least_operands = 2,
    .most_operands = 2,
    .groups = GROUPS,
    .run = run,
};
