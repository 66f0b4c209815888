#include "output/report/page.h"

#include "base/text.h"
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

static void write_head(FILE *stream, const Report *report) {
    const Analysis *analysis = report->analysis;
    const char *title = report->title != NULL ? report->title : "Pulse oximetry report";
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n", stream);
    folder_write_contents(stream, report);
    fputs("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n", stream);
    html_element(stream, "title", "%s: %s", title, capture_name(analysis));
    fprintf(stream, "<style>\n%s</style>\n</head>\n<body>\n<header>\n", (const char *)STYLE_SHEET);
    html_element(stream, "h1", "%s", title);
    html_element(
        stream, "p", "%s %s, from %g to %.5g s",
        analysis->info.is_simulated ? "Simulated capture:" : "Capture:", capture_name(analysis),
        analysis->light.start_s, analysis->light.start_s + analysis->front.duration_s);
    fputs("</header>\n", stream);
    html_element(stream, "aside", "%s%s",
                 analysis->info.is_simulated
                     ? "This capture is simulated: it comes from a model, not from a person. "
                     : "",
                 NOT_A_MEDICAL_DEVICE);
}

static void write_warnings(FILE *stream, const Warnings *warnings) {
    html_element(stream, "h2", "Warnings");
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

static void write_figures(FILE *stream, const Report *report) {
    size_t count = 0;
    html_element(stream, "h2", "Figures");
    for (FigureKind kind = 0; kind < FIGURE_KIND_COUNT; kind++) {
        if (report->figures[kind].picture != NULL) {
            write_figure(stream, report, kind, ++count);
        }
    }
    if (count == FIGURE_KIND_COUNT) {
        return;
    }
    fputs("<h3>Left out</h3>\n<ul>\n", stream);
    for (FigureKind kind = 0; kind < FIGURE_KIND_COUNT; kind++) {
        if (report->figures[kind].picture == NULL) {
            fprintf(stream, "<li><b>%s:</b> ", FIGURES[kind].title);
            html_text(stream, "%s.", report->figures[kind].reason.message);
            fputs("</li>\n", stream);
        }
    }
    fputs("</ul>\n", stream);
}

static void write_repetition(FILE *stream, const Report *report) {
    fputs("<section>\n<h2>To repeat this</h2>\n", stream);
    html_element(
        stream, "p", "With pulselock " PULSELOCK_VERSION ", in the folder where it was run%s:",
        strcmp(report->analysis->path, "-") == 0 ? ", and with the same capture on standard input"
                                                 : "");
    fputs("<pre id=\"command\">pulselock", stream);
    for (char *const *word = report->command; *word != NULL; word++) {
        fputc(' ', stream);
        html_shell_word(stream, *word);
    }
    fputs("</pre>\n<p>Beside this page:", stream);
    for (size_t i = 0; i < report->file_count; i++) {
        const char *name = report->files[i].name;
        fprintf(stream, " <a href=\"%s\">%s</a>%c", name, name,
                i + 1 < report->file_count ? ',' : '.');
    }
    fputs("</p>\n</section>\n", stream);
}

void report_write_page(FILE *stream, const Report *report) {
    write_head(stream, report);
    sections_write_results(stream, report->analysis);
    write_warnings(stream, &report->analysis->warnings);
    sections_write_method(stream, report->analysis);
    write_figures(stream, report);
    write_repetition(stream, report);
    fputs("</body>\n</html>\n", stream);
}
