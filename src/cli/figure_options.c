#include "cli/figure_options.h"

#include "base/text.h"
#include "cli/terminal.h"

#include <stdlib.h>

enum { MOST_MARKS_GIVEN = 100 };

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
    char *end = NULL;
    double time_s = strtod(text, &end);
    if (end == text || *end != ':' || !isfinite(time_s)) {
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

const Option FIGURE_OPTIONS[] = {
    {"size", "SIZE",
     "a figure's size: column, page, a width as in 85mm, or both sides as in 16x9cm, 6x4in or "
     "800x600 (pixels)",
     option_size, .offset = offsetof(FigureArguments, size)},
    {"title", "TEXT", "a title at the top", option_title,
     .offset = offsetof(FigureArguments, figure.title)},
    {"mark", "S:TEXT", "a labelled line at this many seconds; may be given again", option_mark,
     .offset = offsetof(FigureArguments, figure.marks)},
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
