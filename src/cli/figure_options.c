#include "cli/figure_options.h"

#include "base/number.h"
#include "base/text.h"
#include "cli/option_units.h"
#include "cli/terminal.h"

#include <string.h>

enum { MOST_MARKS_GIVEN = 100 };

// An axis within these has ticks that can be printed.
static const double LARGEST_LIMIT = 1e12, SMALLEST_SPAN = 1e-12, LEAST_SPAN_SHARE = 1e-6;

static bool option_size(const Option *option, const char *text, void *target, Error *error) {
    (void)option;
    return page_size_parse(text, target, error);
}

static bool option_title(const Option *option, const char *text, void *target, Error *error) {
    // An empty title is no title, as a script that passes on a variable would expect.
    return text[0] == '\0' || option_text(option, text, target, error);
}

static bool option_mark(const Option *option, const char *text, void *target, Error *error) {
    MarkerList *marks = target;
    double time_s = 0;
    const char *end = quantity_take(text, "S", &time_s);
    if (end == NULL || *end != ':') {
        return fail_usage(error, "--%s cannot be '%s': give seconds and text, as in '30:lamp on'",
                          option->name, text);
    }
    if (marks->count == MOST_MARKS_GIVEN) {
        return fail_usage(error, "--%s is given more than %d times: a figure has room for fewer",
                          option->name, MOST_MARKS_GIVEN);
    }
    Marker mark = {time_s, time_s, ""};
    text_copy_printable(mark.text, sizeof mark.text, end + 1);
    return array_push(marks, mark) || fail_memory(error);
}

// The axis that a leading "2:" names, which is taken off the text; else the one for no number.
static AxisOptions *take_panel(const char **text, AxisOptions *axes) {
    const char *word = *text;
    size_t number = is_digit(word[0]) && word[1] == ':' ? (size_t)(word[0] - '0') : 0;
    number = number <= MOST_PANELS ? number : 0;
    *text += number > 0 ? 2 : 0;
    return &axes[number];
}

static bool option_y_label(const Option *option, const char *text, void *target, Error *error) {
    AxisOptions *axis = take_panel(&text, target);
    return option_text(option, text, (void *)&axis->label, error);
}

static bool option_y_limits(const Option *option, const char *text, void *target, Error *error) {
    const char *numbers = text;
    AxisOptions *axis = take_panel(&numbers, target);
    double limits[2] = {0};
    double span = quantities_read(numbers, "V", limits, 2) == 2 ? limits[1] - limits[0] : 0;
    double largest = fmax(fabs(limits[0]), fabs(limits[1]));
    if (span < fmax(SMALLEST_SPAN, LEAST_SPAN_SHARE * largest) || largest > LARGEST_LIMIT) {
        return fail_usage(
            error,
            "--%s cannot be '%s': give a low and a clearly higher limit in the axis's "
            "unit, as in 0,5, or 2:-8,2 for the second panel",
            option->name, text);
    }
    axis->low = limits[0];
    axis->high = limits[1];
    return true;
}

const Option AXIS_OPTIONS[] = {
    {"x-label", "TEXT", "the horizontal axis's name", option_text,
     .offset = offsetof(FigureOptions, x_label)},
    {"y-label", "[N:]TEXT",
     "the vertical axis's name in panel N from the top (default: the last, and all in its unit)",
     option_y_label, .offset = offsetof(FigureOptions, y)},
    {"y-limits", "[N:]LO,HI", "its ends; both options may be given again for other panels",
     option_y_limits, .offset = offsetof(FigureOptions, y)},
    {0},
};

const Option FIGURE_OPTIONS[] = {
    {"size", "SIZE",
     "a figure's size: column, page, a width as in 85mm, or both sides as in 16x9cm, 6x4in or "
     "800x600 (pixels)",
     option_size, .offset = offsetof(FigureArguments, size)},
    {"title", "TEXT", "a title at the top", option_title,
     .offset = offsetof(FigureArguments, figure.title)},
    {"mark", "S:TEXT",
     "a labelled line at this many seconds, in place of any 'event 3' there; may be given again",
     option_mark, .offset = offsetof(FigureArguments, figure.marks)},
    {"smooth", "S", "trend: draw moving averages over this long (default: none)", option_number,
     offsetof(FigureArguments, figure.smoothing_s), .most = 600},
    {"shunt", "OHMS", "current: the LED's resistor (default: 60)", option_number,
     offsetof(FigureArguments, figure.shunt_ohms), .least = 0.001, .most = 1e7},
    {0},
};

void figure_note_lost_marks(const FigureOptions *options, Span time) {
    for (size_t i = 0; i < options->marks.count; i++) {
        const Marker *mark = &options->marks.items[i];
        if (mark->start_s < time.start_s || mark->start_s > time.end_s) {
            terminal_note("warning: the mark '%s' at %g s is left out: give a time from %g to %g s",
                          mark->text, mark->start_s, time.start_s, time.end_s);
        }
    }
}

bool fail_in_capture(const char *path, Error *error) {
    Error cause = *error;
    if (strstr(cause.message, path) == NULL) {
        error_set(error, cause.is_usage, "%s: %s", path, cause.message);
    }
    return false;
}

Figure *figure_of_capture(FigureKind kind, Source *source, const char *path,
                          const FigureArguments *arguments, const Analysis *analysis,
                          Error *error) {
    FigureData data;
    Figure *figure = NULL;
    if (figure_data_gather(&data, figure_gathering(kind, &arguments->figure), source, path,
                           &arguments->analysis, analysis, error)) {
        figure = figure_create(kind, &data, &arguments->figure, error);
    }
    figure_data_free(&data);
    return figure;
}
