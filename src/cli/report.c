#include "base/constants.h"
#include "base/os/svg_converter.h"
#include "cli/figure_options.h"
#include "cli/outputs.h"
#include "cli/terminal.h"
#include "output/report/folder.h"

#include <stdlib.h>
#include <string.h>

static const Option OPTIONS[] = {
    {"output", "DIR", "the folder to write; it is created if need be", option_text,
     offsetof(FigureArguments, output), .letter = 'o'},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"The report", OPTIONS, 0},
    {NULL, FIGURE_OPTIONS, 0},
    ANALYSIS_GROUPS(offsetof(FigureArguments, analysis)),
    {0},
};

static bool add_figure(Report *report, FigureKind kind, Source *source,
                       const FigureArguments *arguments, Error *error) {
    const Analysis *analysis = report->analysis;
    Error *reason = &report->figures[kind].reason;
    FigureArguments own = *arguments;
    own.figure.title = NULL; // it heads the page instead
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

static bool spares_inputs(const Report *report, const FigureArguments *arguments, Error *error) {
    for (size_t i = 0; i < report->file_count; i++) {
        char path[PATH_SIZE];
        if (!folder_path(arguments->output, report->files[i].name, path, error) ||
            !outputs_spare_inputs(path, report->analysis->path, &arguments->analysis, error)) {
            return false;
        }
    }
    return true;
}

static bool tell(const Report *report, const FigureArguments *arguments, Error *error) {
    const Analysis *analysis = report->analysis;
    char path[PATH_SIZE];
    terminal_warn(&analysis->warnings);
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

static bool write_report(Source *source, const char *path, const FigureArguments *arguments,
                         char *const *command, Error *error) {
    Analysis *analysis = analysis_of_source(source, path, &arguments->analysis, error);
    if (analysis == NULL) {
        return false;
    }
    Report report = {analysis, arguments->figure.title, command, arguments->size,
                     .has_converter = svg_converter_load(&(Error){0})};
    bool is_done = true;
    for (FigureKind kind = 0; is_done && kind < FIGURE_KIND_COUNT; kind++) {
        is_done = add_figure(&report, kind, source, arguments, error);
    }
    is_done = is_done && report_complete(&report, error) &&
              spares_inputs(&report, arguments, error) &&
              folder_save(arguments->output, &report, error) && tell(&report, arguments, error);
    report_free(&report);
    analysis_destroy(analysis);
    return is_done;
}

static bool names_folder(const char *output, Error *error) {
    return (output != NULL && strcmp(output, "-") != 0) ||
           fail_usage(error, "report writes a folder of files: name one, as in -o report");
}

static ExitStatus run(int argc, char **argv) {
    FigureArguments arguments = {analysis_default_options(), .size = page_default_size()};
    Operands operands;
    Error error;
    // As it was typed: parsing reorders the words.
    char **command = calloc((size_t)argc + 1, sizeof *command);
    if (command == NULL) {
        fail_memory(&error);
        return terminal_fail(&error);
    }
    memcpy(command, argv, (size_t)argc * sizeof *command);
    Source *source = NULL;
    if (command_parse(&REPORT_COMMAND, argc, argv, &arguments, &operands, &error) &&
        names_folder(arguments.output, &error)) {
        arguments.analysis.file.progress = terminal_progress();
        source = analysis_open(operands.items[0], &arguments.analysis.file, &error);
    }
    bool is_done =
        source != NULL && write_report(source, operands.items[0], &arguments, command, &error);
    source_close(source);
    free(arguments.figure.marks.items);
    free(command);
    return is_done ? STATUS_DONE : terminal_fail(&error);
}

const Command REPORT_COMMAND = {
    .name = "report",
    .synopsis = "FILE -o DIR",
    .summary = "Write every figure and number for a lab report",
    .details = "DIR gets report.html, which needs no other file and prints to A4; each figure as "
               "SVG, PDF and PNG; series.csv, beats.csv and summary.json. Files of those names "
               "are replaced, and others are left alone.",
    .example = "pulselock report hold.wav -o report --title 'Breath-hold, bench 4'",
    .least_operands = 1,
    .most_operands = 1,
    .groups = GROUPS,
    .run = run,
};
