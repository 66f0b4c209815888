#include "output/report/page.h"

#include "base/text.h"
#include "output/report/chapter.h"
#include "output/report/folder.h"
#include "output/report/html.h"
#include "output/report/sections.h"
#include "output/summary.h"

#include <string.h>

static const unsigned char STYLE_SHEET[] = {
#include "data/report.css.inc"
};

static const struct {
    const char *title, *caption;
} FIGURES[FIGURE_KIND_COUNT] = {
    [FIGURE_RAW] = {"Raw signal", "The samples as they were captured."},
    [FIGURE_CURRENT] = {"LED current",
                        "The voltage across the LED's resistor, over its resistance."},
    [FIGURE_TRANSFER] = {"Transfer",
                         "The amplifier's output against its input, with the fitted line."},
    [FIGURE_SPECTRUM] = {"Spectrum",
                         "Averaged over the capture, with the lines that stand clear of "
                         "the noise marked. 2× is a second harmonic."},
    [FIGURE_LOCKIN] = {"Detection", "The raw signal above, and each LED's light as it was "
                                    "recovered from it below."},
    [FIGURE_PULSE] = {"Pulse", "The light with its steady part filtered out, and each beat marked "
                               "where it is fullest."},
    [FIGURE_TREND] =
        {"Oxygenation trend",
         "Each LED's light, the change of their ratio since the start, and the change of "
         "saturation from the beats' R. Blood that loses oxygen lets less red through, but "
         "pressure and the vessels move the levels too."},
    [FIGURE_RATE] = {"Heart rate",
                     "From each interval between good beats, and over the 8 s around "
                     "each second; below it the breathing rate, where that was clear."},
    [FIGURE_HRV] = {"Variability",
                    "The intervals between good beats, and each against the next (Poincaré plot). "
                    "The ellipse has half-axes of SD1 and SD2."},
    [FIGURE_AGREEMENT] = {"Agreement",
                          "The readings beside the reference's, and their difference against their "
                          "mean (Bland-Altman plot)."},
};

static const char *capture_name(const Analysis *analysis) {
    return text_base_name(text_input_name(analysis->path));
}

static void write_capture(FILE *stream, const Analysis *analysis) {
    html_element(
        stream, "p", "%s %s, from %g to %.5g s",
        analysis->info.is_simulated ? "Simulated capture:" : "Capture:", capture_name(analysis),
        analysis->light.start_s, analysis->light.start_s + analysis->front.duration_s);
}

static void write_caution(FILE *stream, const Report *reports, size_t count) {
    size_t simulated = 0;
    for (size_t i = 0; i < count; i++) {
        simulated += reports[i].analysis->info.is_simulated;
    }
    html_element(stream, "aside", "%s%s",
                 simulated == 0 ? ""
                 : count == 1
                     ? "This capture is simulated: it comes from a model, not from a person. "
                 : simulated == count
                     ? "These captures are simulated: they come from a model, not from a bench. "
                     : "Some of these captures are simulated, and each of those says so. ",
                 NOT_A_MEDICAL_DEVICE);
}

static void write_head(FILE *stream, const Report *reports, size_t count) {
    const char *title = reports->title != NULL ? reports->title : "Pulse oximetry report";
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n", stream);
    folder_write_contents(stream, reports, count);
    fputs("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n", stream);
    html_element(stream, "title", "%s%s%s", title, count == 1 ? ": " : "",
                 count == 1 ? capture_name(reports->analysis) : "");
    fprintf(stream, "<style>\n%s</style>\n</head>\n<body>\n<header>\n", (const char *)STYLE_SHEET);
    html_element(stream, "h1", "%s", title);
    if (reports->author != NULL) {
        html_element(stream, "address", "%s", reports->author);
    }
    if (count == 1) {
        write_capture(stream, reports->analysis);
    }
    fputs("</header>\n", stream);
    write_caution(stream, reports, count);
}

static void write_contents(FILE *stream, const Report *reports, size_t count) {
    fputs("<ol>\n", stream);
    for (size_t i = 0; i < count; i++) {
        fprintf(stream, "<li><a href=\"#chapter-%zu\">%s</a>: ", reports[i].number,
                chapter_title(&reports[i]));
        html_text(stream, "%s", capture_name(reports[i].analysis));
        fputs("</li>\n", stream);
    }
    fputs("</ol>\n", stream);
}

// Within a chapter, each heading is one level down.
static void write_heading(FILE *stream, const Report *report, const char *text) {
    html_element(stream, report->number > 0 ? "h3" : "h2", "%s", text);
}

static void write_warnings(FILE *stream, const Warnings *warnings) {
    if (warnings->count == 0) {
        html_element(stream, "p", "None.");
        return;
    }
    fputs("<ul class=\"warnings\">\n", stream);
    for (size_t i = 0; i < warnings->count; i++) {
        fprintf(stream, "<li><code>%s</code> ", warning_name(warnings->items[i].code));
        html_text(stream, "%s", warnings->items[i].message);
        fputs("</li>\n", stream);
    }
    fputs("</ul>\n", stream);
}

static void write_figure(FILE *stream, const Report *report, FigureKind kind, size_t number) {
    const ReportFigure *figure = &report->figures[kind];
    fprintf(stream,
            "<figure>\n<img alt=\"%s\" data-file=\"%s\" style=\"width: %.0fpt\" "
            "src=\"data:image/svg+xml;base64,",
            FIGURES[kind].title, figure->picture->name, report->size.width_pt);
    html_base64(stream, figure->picture->content.bytes, figure->picture->content.size);
    fputs("\">\n", stream);
    fprintf(stream, "<figcaption><b>Figure %zu. %s.</b> %s", number, FIGURES[kind].title,
            FIGURES[kind].caption);
    if (figure->has_all_photodiodes) {
        fputs(" A panel for each photodiode.", stream);
    }
    if (figure->is_part) {
        fprintf(stream, " From %.3f to %.3f s.", figure->time.start_s, figure->time.end_s);
    }
    fputs("</figcaption>\n</figure>\n", stream);
}

static void write_figures(FILE *stream, const Report *report, size_t *count) {
    write_heading(stream, report, "Figures");
    for (FigureKind kind = 0; kind < FIGURE_KIND_COUNT; kind++) {
        if (report->figures[kind].picture != NULL) {
            write_figure(stream, report, kind, ++*count);
        }
    }
}

static void write_left_out(FILE *stream, const Report *report) {
    size_t count = 0;
    for (FigureKind kind = 0; kind < FIGURE_KIND_COUNT; kind++) {
        if (report->figures[kind].picture == NULL && report_wants_figure(report, kind)) {
            fputs(count++ == 0 ? "<h3>Left out</h3>\n<ul>\n" : "", stream);
            fprintf(stream, "<li><b>%s:</b> ", FIGURES[kind].title);
            html_text(stream, "%s.", report->figures[kind].reason.message);
            fputs("</li>\n", stream);
        }
    }
    fputs(count > 0 ? "</ul>\n" : "", stream);
}

static void write_repetition(FILE *stream, const Report *reports, size_t count) {
    bool has_piped_capture = false;
    for (size_t i = 0; i < count; i++) {
        has_piped_capture |= strcmp(reports[i].analysis->path, "-") == 0;
    }
    fputs("<section>\n<h2>To repeat this</h2>\n", stream);
    html_element(stream, "p",
                 "With pulselock " PULSELOCK_VERSION ", in the folder where it was run%s:",
                 has_piped_capture ? ", and with the same capture on standard input" : "");
    fputs("<pre id=\"command\">pulselock", stream);
    for (char *const *word = reports->command; *word != NULL; word++) {
        fputc(' ', stream);
        html_shell_word(stream, *word);
    }
    fputs("</pre>\n<p>Beside this page:", stream);
    const char *joint = " ";
    for (const Report *report = reports; report < reports + count; report++) {
        for (size_t i = 0; i < report->file_count; i++) {
            const char *name = report->files[i].name;
            fprintf(stream, "%s<a href=\"%s\">%s</a>", joint, name, name);
            joint = ", ";
        }
    }
    fputs(".</p>\n</section>\n", stream);
}

static void write_stage(FILE *stream, const Report *report) {
    const Checkup *checkup = report->checkup;
    html_element(stream, "p", "%s", chapter_introduction(report));
    write_heading(stream, report, "Results");
    sections_write_stage(stream, checkup);
    sections_write_markers(stream, &report->analysis->markers, report->marked);
    write_heading(stream, report, "Faults");
    write_warnings(stream, &checkup->findings);
    if (checkup->warnings.count > 0) {
        write_heading(stream, report, "Warnings");
        write_warnings(stream, &checkup->warnings);
    }
    if (checkup->stage == BUILD_DETECTOR) {
        write_heading(stream, report, "Method");
        sections_write_method(stream, report->analysis, false);
    }
}

static void write_finger(FILE *stream, const Report *report) {
    write_heading(stream, report, "Results");
    sections_write_results(stream, report->analysis, report->marked);
    write_heading(stream, report, "Warnings");
    write_warnings(stream, &report->analysis->warnings);
    write_heading(stream, report, "Method");
    sections_write_method(stream, report->analysis, true);
}

void report_write_page(FILE *stream, const Report *reports, size_t count) {
    write_head(stream, reports, count);
    if (count > 1) {
        write_contents(stream, reports, count);
    }
    size_t figure_count = 0;
    for (const Report *report = reports; report < reports + count; report++) {
        if (count > 1) {
            fprintf(stream, "<h2 id=\"chapter-%zu\">%zu. %s</h2>\n", report->number, report->number,
                    chapter_title(report));
            write_capture(stream, report->analysis);
        }
        (report->checkup != NULL ? write_stage : write_finger)(stream, report);
        write_figures(stream, report, &figure_count);
        write_left_out(stream, report);
    }
    write_repetition(stream, reports, count);
    fputs("</body>\n</html>\n", stream);
}
