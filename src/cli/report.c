#include "base/constants.h"
#include "base/os/svg_converter.h"
#include "base/text.h"
#include "cli/figure_options.h"
#include "cli/outputs.h"
#include "cli/report_captures.h"
#include "cli/terminal.h"
#include "output/report/chapter.h"
#include "output/report/folder.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    FigureArguments shared;
    const char *author;
    char **command; // as it was typed: parsing reorders the words
} Arguments;

static const Option OPTIONS[] = {
    {"output", "DIR", "the folder to write; it is created if need be", option_text,
     offsetof(Arguments, shared.output), .letter = 'o'},
    {"author", "TEXT", "your names, under the title", option_text,
     .offset = offsetof(Arguments, author)},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"The report", OPTIONS, 0},
    {NULL, FIGURE_OPTIONS, offsetof(Arguments, shared)},
    ANALYSIS_GROUPS(offsetof(Arguments, shared.analysis)),
    {0},
};

static bool add_figure(Report *report, FigureKind kind, Source *source,
                       const FigureArguments *arguments, Error *error) {
    const Analysis *analysis = report->analysis;
    Error *reason = &report->figures[kind].reason;
    FigureArguments own = *arguments;
    own.figure.title = NULL; // it heads the page instead
    if (report->marked == NULL) {
        own.figure.marks = (MarkerList){0};
        own.analysis.reference = NULL;
        own.analysis.hold = (Span){0};
    }
    report_choose_view(report, kind, &own.analysis.signal, &own.figure);
    if (kind == FIGURE_AGREEMENT && own.analysis.reference == NULL) {
        fail(reason, "it takes a reference oximeter's log, given with --compare");
        return true;
    }
    Figure *figure = figure_applies(kind, analysis, &own.figure, reason)
                         ? figure_of_capture(kind, source, analysis->path, &own, analysis, reason)
                         : NULL;
    bool is_added = figure == NULL || report_add_figure(report, kind, figure, error);
    figure_destroy(figure);
    return is_added;
}

static bool spares_input(const Report *report, const char *input, const FigureArguments *arguments,
                         Error *error) {
    for (size_t i = 0; i < report->file_count; i++) {
        char path[PATH_SIZE];
        if (!folder_path(arguments->output, report->files[i].name, path, error) ||
            !outputs_check(path, KIND_FIGURE | KIND_RESULTS, input, &arguments->analysis, error)) {
            return false;
        }
    }
    return true;
}

static bool spares_inputs(const Report *reports, size_t count, const FigureArguments *arguments,
                          Error *error) {
    for (size_t i = 0; i < count * count; i++) {
        if (!spares_input(&reports[i / count], reports[i % count].analysis->path, arguments,
                          error)) {
            return false;
        }
    }
    return true;
}

static void tell_stage(const Report *report) {
    const char *path = report->analysis->path;
    const Checkup *checkup = report->checkup;
    if (report->number > 0 || checkup != NULL) {
        terminal_note("%s: %s stage", text_input_name(path),
                      BUILD_STAGE_NAMES[chapter_stage(report)]);
    }
    terminal_warn(checkup != NULL ? &checkup->warnings : &report->analysis->warnings);
    if (checkup != NULL) {
        terminal_warn(&checkup->findings);
    }
}

static bool tell(const Report *reports, size_t count, const FigureArguments *arguments,
                 Error *error) {
    const Report *report = &reports[count - 1];
    const Analysis *analysis = report->analysis;
    char path[PATH_SIZE];
    for (size_t i = 0; i < count; i++) {
        tell_stage(&reports[i]);
    }
    figure_note_lost_marks(
        &arguments->figure,
        (Span){analysis->light.start_s, analysis->light.start_s + analysis->front.duration_s});
    Error lack;
    if (!svg_converter_load(&lack)) {
        terminal_note("warning: the figures are only SVG and .gp scripts, since %s", lack.message);
    }
    if (!folder_path(arguments->output, REPORT_PAGE, path, error)) {
        return false;
    }
    puts(path);
    return true;
}

static bool fill(Report *report, Source *source, const FigureArguments *arguments, Error *error) {
    for (FigureKind kind = 0; kind < FIGURE_KIND_COUNT; kind++) {
        if (report_wants_figure(report, kind) &&
            !add_figure(report, kind, source, arguments, error)) {
            return false;
        }
    }
    return report_complete(report, error);
}

static bool write_report(const LabCaptures *captures, const Arguments *arguments, Error *error) {
    const FigureArguments *shared = &arguments->shared;
    size_t count = captures->count;
    Report *reports = calloc(size_max(count, 1), sizeof *reports);
    if (reports == NULL) {
        return fail_memory(error);
    }
    bool is_done = true;
    for (size_t i = 0; is_done && i < count; i++) {
        const LabCapture *capture = &captures->items[i];
        reports[i] = (Report){capture->analysis,
                              shared->figure.title,
                              arguments->command,
                              shared->size,
                              .has_converter = svg_converter_load(&(Error){0}),
                              .author = arguments->author,
                              .checkup = capture->checkup,
                              .marked = i + 1 == count ? &shared->figure : NULL,
                              .number = count > 1 ? i + 1 : 0,
                              .repeats_bench = i > 0 && capture[-1].checkup == NULL};
        is_done = fill(&reports[i], capture->source, shared, error);
    }
    is_done = is_done && report_add_page(reports, count, error) &&
              spares_inputs(reports, count, shared, error) &&
              folder_save(shared->output, reports, count, error) &&
              tell(reports, count, shared, error);
    for (size_t i = 0; i < count; i++) {
        report_free(&reports[i]);
    }
    free(reports);
    return is_done;
}

static bool names_folder(const char *output, Error *error) {
    return (output != NULL && strcmp(output, "-") != 0) ||
           fail_usage(error, "report writes a folder of files: name one, as in -o report");
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.shared = {analysis_default_options(), .size = page_default_size()},
                           .command = calloc((size_t)argc + 1, sizeof *argv)};
    Operands operands;
    Error error;
    if (arguments.command == NULL) {
        fail_memory(&error);
        return terminal_fail(&error);
    }
    memcpy(arguments.command, argv, (size_t)argc * sizeof *argv);
    arguments.shared.analysis.file.progress = terminal_progress();
    LabCaptures captures = {0};
    bool is_done = command_parse(&REPORT_COMMAND, argc, argv, &arguments, &operands, &error) &&
                   names_folder(arguments.shared.output, &error) &&
                   lab_captures_load(&captures, operands, &arguments.shared, &error) &&
                   write_report(&captures, &arguments, &error);
    lab_captures_free(&captures);
    free(arguments.shared.figure.marks.items);
    free(arguments.command);
    return is_done ? STATUS_DONE : terminal_fail(&error);
}

const Command REPORT_COMMAND = {
    .name = "report",
    .synopsis = "FILE[=STAGE]... -o DIR",
    .summary = "Write every figure and number for a lab report",
    .details = "DIR gets report.html, which needs no other file and prints to A4; each figure as "
               "SVG, PDF and PNG; series.csv, beats.csv and summary.json. Files of those names "
               "are replaced, and others are left alone.\n\n"
               "Several captures become chapters in the order of the lab, and --mark, --hold and "
               "--compare belong to the last of those. Where a stage is mistaken, name it: drive, "
               "amplifier, "
               "led, detector or finger.",
    .example = "pulselock report hold.wav -o report --title 'Breath-hold, bench 4'\n"
               "pulselock report *.wav scope.csv=led -o report --author 'Bench 4'",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .groups = GROUPS,
    .run = run,
};
