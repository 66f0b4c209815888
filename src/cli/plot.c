#include "base/os/safe_file.h"
#include "cli/figure_options.h"
#include "cli/outputs.h"
#include "cli/spelling.h"
#include "cli/terminal.h"
#include "frontend/time_range.h"
#include "instrument/diagnosis/topic.h"
#include "output/figure/kinds/overlay.h"
#include "output/figure/render.h"

#include <stdlib.h>
#include <strings.h>

typedef struct {
    FigureArguments shared;
    FigureFormat format;
    FigureKind kind;
} Arguments;

static const Option OPTIONS[] = {
    {"output", "FIGURE", "the file to write: .png, .svg, .pdf, or .gp for a gnuplot script",
     option_text, offsetof(Arguments, shared.output), .letter = 'o'},
    {"format", "NAME", "png, svg, pdf or gp, where the name does not tell, as with -o -",
     option_choice, offsetof(Arguments, format), .choices = FIGURE_ENDINGS},
    {"all", NULL, "pulse: a panel for each photodiode, with both LEDs in it", option_flag,
     .offset = offsetof(Arguments, shared.figure.all_photodiodes)},
    {"lab", NULL, "lockin: the teaching recurrence, whose output follows its cause", option_flag,
     .offset = offsetof(Arguments, shared.figure.is_teaching)},
    {"max-frequency", "HZ", "spectrum: where its axis ends (default: past the fourth harmonic)",
     option_number, offsetof(Arguments, shared.figure.max_frequency_hz), .least = 0.001,
     .most = 1e10},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"The figure", OPTIONS, 0},
    {NULL, FIGURE_OPTIONS, offsetof(Arguments, shared)},
    {NULL, AXIS_OPTIONS, offsetof(Arguments, shared.figure)},
    ANALYSIS_GROUPS(offsetof(Arguments, shared.analysis)),
    {0},
};

static bool fail_kind(const char *name, Error *error) {
    const char *meant = spelling_among(name, FIGURE_NAMES);
    return meant != NULL
               ? fail_usage(error, "there is no figure '%s': did you mean %s?", name, meant)
               : fail_usage(
                     error,
                     "there is no figure '%s': give raw, transfer, current, spectrum, lockin, "
                     "pulse, trend, rate, hrv or agreement, and then the capture",
                     name);
}

static bool choose_kind(Operands operands, Arguments *arguments, Error *error) {
    FigureKind kind = 0;
    while (kind < FIGURE_KIND_COUNT && strcasecmp(operands.items[0], FIGURE_NAMES[kind]) != 0) {
        kind++;
    }
    if (kind == FIGURE_KIND_COUNT) {
        return fail_kind(operands.items[0], error);
    }
    arguments->kind = kind;
    const FigureOptions *options = &arguments->shared.figure;
    const struct {
        const char *name;
        bool is_given;
        FigureKind kind;
    } own[] = {{"all", options->all_photodiodes, FIGURE_PULSE},
               {"max-frequency", options->max_frequency_hz > 0, FIGURE_SPECTRUM},
               {"lab", options->is_teaching, FIGURE_LOCKIN},
               {"smooth", options->smoothing_s > 0, FIGURE_TREND},
               {"shunt", options->shunt_ohms > 0, FIGURE_CURRENT}};
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        if (own[i].is_given && own[i].kind != kind) {
            return fail_usage(error, "--%s is for plot %s: leave it out", own[i].name,
                              FIGURE_NAMES[own[i].kind]);
        }
    }
    if (operands.count > 2 && kind != FIGURE_TREND && kind != FIGURE_RATE) {
        return fail_usage(
            error, "'%s' is one argument too many: only trend and rate take several captures",
            operands.items[2]);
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
static bool bears_on(FigureKind kind, WarningCode code) {
    switch (warning_topic(code)) {
    case TOPIC_PULSE:
        return kind >= FIGURE_PULSE;
    case TOPIC_OXYGEN:
        return kind == FIGURE_TREND || kind == FIGURE_AGREEMENT;
    case TOPIC_BREATHING:
        return kind == FIGURE_RATE;
    default:
        return true;
    }
}

// `name` says which of several captures they are about, or is NULL.
static void warn(FigureKind kind, const char *name, const Warnings *warnings) {
    Warnings kept = {0};
    for (size_t i = 0; i < warnings->count; i++) {
        const Warning *warning = &warnings->items[i];
        // Several captures are drawn without their breathing.
        if (bears_on(kind, warning->code) &&
            !(name != NULL && warning->code == WARNING_NO_BREATHING)) {
            warnings_add(&kept, warning->code, "%s%s%s", name != NULL ? name : "",
                         name != NULL ? ": " : "", warning->message);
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

static bool plot(Source *source, const char *path, const Arguments *arguments, Error *error) {
    const FigureArguments *shared = &arguments->shared;
    FigureKind kind = arguments->kind;
    // Before the part is widened, so that a refusal names the times as they were given.
    if (!part_locate(&(Part){0}, source, &shared->analysis.signal, error)) {
        return false;
    }
    AnalysisOptions options =
        kind <= FIGURE_PULSE ? figure_data_widen(&shared->analysis) : shared->analysis;
    options.reference = kind == FIGURE_AGREEMENT ? options.reference : NULL;
    // The others take the carriers and the clipping from it, and can do without.
    bool needs_analysis = figure_needs_analysis(kind, &shared->figure);
    Analysis *analysis = analysis_of_source(source, path, &options, error);
    Figure *figure = NULL;
    if ((analysis != NULL || !needs_analysis) &&
        figure_applies(kind, analysis, &shared->figure, error)) {
        figure = figure_of_capture(kind, source, path, shared, analysis, error);
    }
    bool is_saved = figure != NULL && save(figure, arguments, error);
    if (is_saved) {
        warn(kind, NULL, needs_analysis ? &analysis->warnings : &source->warnings);
    }
    if (is_saved && figure_has_time(kind)) {
        figure_note_lost_marks(&shared->figure, figure->time);
    } else if (is_saved && shared->figure.marks.count > 0) {
        terminal_note("warning: a %s has no time axis, so --mark is left out",
                      kind == FIGURE_SPECTRUM ? "spectrum" : "transfer plot");
    }
    figure_destroy(figure);
    analysis_destroy(analysis);
    return is_saved;
}

static bool plot_one(const char *path, const Arguments *arguments, Error *error) {
    Source *source = analysis_open(path, &arguments->shared.analysis.file, error);
    bool is_done = source != NULL && plot(source, path, arguments, error);
    source_close(source);
    return is_done;
}

// One student's spoilt capture does not keep the class from its figure.
static bool add_layer(Overlay *overlay, const char *path, const Arguments *arguments,
                      Error *error) {
    AnalysisOptions options = arguments->shared.analysis;
    options.reference = NULL;
    Analysis *analysis = analysis_of_file(path, &options, error);
    Error reason;
    bool is_ok = analysis != NULL;
    if (is_ok && overlay_applies(arguments->kind, analysis, &reason)) {
        warn(arguments->kind, path, &analysis->warnings);
        is_ok = overlay_add(overlay, analysis, &arguments->shared.figure, error);
    } else if (is_ok) {
        terminal_note("warning: %s is left out: %s", path, reason.message);
    }
    analysis_destroy(analysis);
    return is_ok || fail_in_capture(path, error);
}

static bool plot_several(Operands paths, const Arguments *arguments, Error *error) {
    const FigureOptions *options = &arguments->shared.figure;
    Overlay overlay = {0};
    bool is_ok = true;
    for (size_t i = 0; is_ok && i < paths.count; i++) {
        is_ok = add_layer(&overlay, paths.items[i], arguments, error);
    }
    is_ok = is_ok && (overlay.count > 0 ||
                      fail(error, "none of the captures has a %s to draw: see the reasons above",
                           FIGURE_NAMES[arguments->kind]));
    Figure *figure = is_ok ? overlay_figure(&overlay, arguments->kind, options, error) : NULL;
    is_ok = figure != NULL && save(figure, arguments, error);
    if (is_ok) {
        figure_note_lost_marks(options, figure->time);
    }
    figure_destroy(figure);
    overlay_free(&overlay);
    return is_ok;
}

static bool plot_captures(Operands operands, Arguments *arguments, Error *error) {
    Operands paths = {operands.items + 1, operands.count - 1};
    AnalysisOptions *options = &arguments->shared.analysis;
    for (size_t i = 0; i < paths.count; i++) {
        if (!outputs_check(arguments->shared.output, KIND_FIGURE, paths.items[i], options, error)) {
            return false;
        }
    }
    options->file.progress = terminal_progress();
    return paths.count > 1 ? plot_several(paths, arguments, error)
                           : plot_one(paths.items[0], arguments, error);
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.shared = {analysis_default_options(), .size = page_default_size()}};
    Operands operands;
    Error error;
    bool is_done = command_parse(&PLOT_COMMAND, argc, argv, &arguments, &operands, &error) &&
                   choose_kind(operands, &arguments, &error) && choose_format(&arguments, &error) &&
                   plot_captures(operands, &arguments, &error);
    free(arguments.shared.figure.marks.items);
    return is_done ? STATUS_DONE : terminal_fail(&error);
}

const Command PLOT_COMMAND = {
    .name = "plot",
    .synopsis = "KIND FILE... -o FIGURE",
    .summary = "Draw one figure",
    .details = "KIND is one of:\n"
               "  raw        the waveform, down to a few carrier cycles with --from and --to\n"
               "  transfer   an amplifier's output against its input, with the fitted line\n"
               "  current    an LED's current in mA, from the voltage across its resistor\n"
               "  spectrum   carriers, their harmonics and mains lines\n"
               "  lockin     the raw signal above, both detected LEDs below\n"
               "  pulse      both LEDs, with the beats marked\n"
               "  trend      red, IR, their ratio and the change of SpO2 in a breath-hold\n"
               "  rate       heart rate and breathing rate\n"
               "  hrv        beat intervals and their Poincare plot\n"
               "  agreement  readings beside a reference's (--compare), and Bland-Altman\n"
               "trend and rate take several captures, and lay them over each other.",
    .example = "pulselock plot trend hold.wav -o trend.pdf\n"
               "pulselock plot pulse hold.wav --all --from 10 --to 20 -o pulse.png\n"
               "pulselock plot trend class/*.wav --smooth 10s -o class.png",
    .least_operands = 2,
    .most_operands = SIZE_MAX,
    .groups = GROUPS,
    .run = run,
};
