#include "output/report/report.h"

#include "base/os/jobs.h"
#include "base/text.h"
#include "output/checkup_sheet.h"
#include "output/report/chapter.h"
#include "output/report/page.h"
#include "output/summary.h"
#include "output/tables.h"

#include <stdatomic.h>
#include <stdlib.h>

// The lab asks for about ten seconds of pulse.
enum { PULSE_VIEW_S = 10 };

// Some cycles of each carrier, or nearly three rounds of the usual slots.
static const double RAW_VIEW_CYCLES = 7, RAW_VIEW_SLOTS = 28;

// The first of the stretches with the most good seconds, where the capture has room for one.
static Span best_stretch(const Analysis *analysis) {
    const Series *series = &analysis->vitals.series;
    size_t best = 0;
    size_t best_score = 0;
    if (series->count <= PULSE_VIEW_S + 2) {
        return (Span){analysis->light.start_s,
                      analysis->light.start_s + analysis->front.duration_s};
    }
    for (size_t first = 1; first + PULSE_VIEW_S < series->count; first++) {
        size_t score = 0;
        for (size_t i = first; i <= first + PULSE_VIEW_S; i++) {
            score += QUALITY_COUNT - series->items[i].quality;
        }
        if (score > best_score) {
            best = first;
            best_score = score;
        }
    }
    return (Span){series->items[best].time_s, series->items[best].time_s + PULSE_VIEW_S};
}

// NaN for a signal with no drive, which is shown whole.
static double raw_view_s(const FrontEnd *front) {
    double carrier_hz = fmin(front->carriers_hz[LED_RED],
                             front->carriers_hz[front->led_count > 1 ? LED_IR : LED_RED]);
    double view_s = front->signal == SIGNAL_MODULATED ? RAW_VIEW_CYCLES / carrier_hz
                                                      : RAW_VIEW_SLOTS / front->slot_clock_hz;
    return ceil(1000 * view_s) / 1000;
}

bool report_wants_figure(const Report *report, FigureKind kind) {
    BuildStage stage = chapter_stage(report);
    switch (kind) {
    case FIGURE_CURRENT:
        return stage == BUILD_LED;
    case FIGURE_TRANSFER:
        return stage == BUILD_AMPLIFIER;
    case FIGURE_RAW:
        return report->number == 0 || stage < BUILD_LED ||
               (stage == BUILD_FINGER && !report->repeats_bench);
    case FIGURE_SPECTRUM:
    case FIGURE_LOCKIN:
        return report->number == 0 || (!build_stage_is_wired(stage) && !report->repeats_bench);
    default:
        return stage == BUILD_FINGER;
    }
}

void report_choose_view(Report *report, FigureKind kind, SignalOptions *part,
                        FigureOptions *options) {
    const Analysis *analysis = report->analysis;
    ReportFigure *figure = &report->figures[kind];
    Span view = best_stretch(analysis);
    bool shows_cycles = kind == FIGURE_RAW || kind == FIGURE_CURRENT;
    if (shows_cycles) {
        view.end_s = view.start_s + raw_view_s(&analysis->front);
    }
    figure->is_part = (shows_cycles || kind == FIGURE_PULSE) &&
                      view.end_s - view.start_s < 0.99 * analysis->front.duration_s;
    if (figure->is_part) {
        part->from_s = view.start_s;
        part->to_s = view.end_s;
    }
    figure->has_all_photodiodes = options->all_photodiodes =
        kind == FIGURE_PULSE && analysis->front.signal == SIGNAL_MODULATED &&
        analysis->info.channel_count > 1 && analysis->info.channel_count <= MOST_SHOWN_CHANNELS;
}

static ReportFile *add_file(Report *report, const char *stem, const char *ending) {
    ReportFile *file = &report->files[report->file_count++];
    if (report->number > 0) {
        text_append(file->name, sizeof file->name, "%zu-%s-", report->number, chapter_key(report));
    }
    text_append(file->name, sizeof file->name, "%s.%s", stem, ending);
    return file;
}

static bool add_picture(Report *report, FigureKind kind, const Figure *figure, FigureFormat format,
                        Error *error) {
    ReportFile *file = add_file(report, FIGURE_NAMES[kind], FIGURE_ENDINGS[format]);
    file->size = report->size;
    return figure_render(figure, &file->size, format, file->name, &file->content, error);
}

bool report_add_figure(Report *report, FigureKind kind, const Figure *figure, Error *error) {
    report->figures[kind].picture = &report->files[report->file_count];
    report->figures[kind].time = figure->time;
    if (!add_picture(report, kind, figure, FORMAT_SVG, error)) {
        return false;
    }
    if (!report->has_converter) {
        return add_picture(report, kind, figure, FORMAT_SCRIPT, error);
    }
    // These stay empty until report_complete.
    add_file(report, FIGURE_NAMES[kind], FIGURE_ENDINGS[FORMAT_PNG]);
    add_file(report, FIGURE_NAMES[kind], FIGURE_ENDINGS[FORMAT_PDF]);
    return true;
}

typedef struct {
    ReportFile *files;
    Error *error;
    atomic_bool has_failed;
} Conversion;

// A PNG or PDF is made from the last SVG before it.
static void convert_file(void *context, size_t index) {
    Conversion *conversion = context;
    ReportFile *file = &conversion->files[index];
    FigureFormat format = figure_format_of(file->name);
    if (format != FORMAT_PNG && format != FORMAT_PDF) {
        return;
    }
    const ReportFile *svg = file;
    while (figure_format_of(svg->name) != FORMAT_SVG) {
        svg--;
    }
    Error error;
    if (!figure_convert(svg->content, svg->size, format, &file->content, &error) &&
        !atomic_exchange(&conversion->has_failed, true)) {
        *conversion->error = error;
    }
}

static void deliver_nothing(void *context, size_t index) {
    (void)context;
    (void)index;
}

// Most of a report's time goes here, so all cores share it.
static bool convert_figures(Report *report, Error *error) {
    Conversion conversion = {report->files, error, false};
    jobs_run(&(Jobs){report->file_count, convert_file, deliver_nothing, &conversion});
    return !conversion.has_failed;
}

typedef enum { PART_SERIES, PART_BEATS, PART_SUMMARY, PART_CHECK, PART_COUNT } TextPart;

static bool close_text(FILE *stream, Error *error) {
    bool is_written = !ferror(stream);
    return (fclose(stream) == 0 && is_written) || fail_memory(error);
}

static bool add_text(Report *report, TextPart part, Error *error) {
    static const char *const NAMES[PART_COUNT][2] = {
        {"series", "csv"}, {"beats", "csv"}, {"summary", "json"}, {"check", "json"}};
    bool is_checked = report->checkup != NULL;
    if (part == PART_CHECK ? !is_checked : is_checked && report->number > 0) {
        return true;
    }
    FileContent content = {0};
    FILE *stream = disk_open_memory(&content);
    bool is_written = true;
    if (stream == NULL) {
        return fail_memory(error);
    }
    if (part == PART_SERIES) {
        tables_write_series(stream, report->analysis);
    } else if (part == PART_BEATS) {
        tables_write_beats(stream, report->analysis);
    } else if (part == PART_SUMMARY) {
        is_written = json_write_line(stream, summary_json(report->analysis), error);
    } else {
        is_written = json_write_line(stream, checkup_json(report->checkup), error);
    }
    is_written &= close_text(stream, error);
    add_file(report, NAMES[part][0], NAMES[part][1])->content = content;
    return is_written;
}

bool report_complete(Report *report, Error *error) {
    bool is_whole = convert_figures(report, error);
    for (TextPart part = 0; is_whole && part < PART_COUNT; part++) {
        is_whole = add_text(report, part, error);
    }
    return is_whole;
}

bool report_add_page(Report *reports, size_t count, Error *error) {
    ReportFile page = {.name = REPORT_PAGE};
    FILE *stream = disk_open_memory(&page.content);
    if (stream == NULL) {
        return fail_memory(error);
    }
    report_write_page(stream, reports, count);
    bool is_written = close_text(stream, error);
    Report *last = &reports[count - 1];
    last->files[last->file_count++] = page;
    return is_written;
}

void report_free(Report *report) {
    for (size_t i = 0; i < report->file_count; i++) {
        free(report->files[i].content.bytes);
    }
}
