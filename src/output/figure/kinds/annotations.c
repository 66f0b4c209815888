// What the user adds to a figure of any kind: a title, marks, axis labels and limits.
#include "output/figure/kinds/parts.h"

#include "base/text.h"
#include "instrument/breath_hold.h"

#include <stdlib.h>
#include <string.h>

// Each is a line through every panel; more would hide the data.
enum { MOST_MARKERS_SHOWN = 100 };

// A run shows the time of an event in whole seconds.
static const double SAME_EVENT_S = 1;

static bool is_unnamed(const Marker *marker) {
    const char *number = marker->text + strlen("event ");
    return text_starts_ignoring_case(marker->text, "event ") &&
           number[strspn(number, "0123456789")] == '\0';
}

const Marker *figure_mark_for(const FigureOptions *options, const MarkerList *recorded,
                              size_t index) {
    const Marker *event = &recorded->items[index];
    for (size_t i = 0; is_unnamed(event) && i < options->marks.count; i++) {
        const Marker *mark = &options->marks.items[i];
        double apart_s = fabs(mark->start_s - event->start_s);
        bool is_nearest = apart_s <= SAME_EVENT_S;
        for (size_t j = 0; is_nearest && j < recorded->count; j++) {
            is_nearest = fabs(mark->start_s - recorded->items[j].start_s) >= apart_s;
        }
        if (is_nearest) {
            return mark;
        }
    }
    return NULL;
}

// Returns whether it lies in the figure's time.
static bool add_mark(Figure *figure, const Marker *mark) {
    bool is_inside = mark->end_s >= figure->time.start_s && mark->start_s <= figure->time.end_s;
    figure->is_out_of_memory |= is_inside && !array_push(&figure->marks, *mark);
    return is_inside;
}

static void add_events(Figure *figure, const FigureOptions *options, const MarkerList *recorded) {
    for (size_t i = 0; i < options->marks.count; i++) {
        add_mark(figure, &options->marks.items[i]);
    }
    size_t count = 0;
    for (size_t i = 0; i < recorded->count; i++) {
        const Marker *marker = &recorded->items[i];
        if (marker_is_breath_hold(marker)) {
            text_copy(figure->shades[SHADE_EVENT].name, FIGURE_TEXT_SIZE, MARKER_BREATH_HOLD);
            figure_shade(figure, SHADE_EVENT, (Span){marker->start_s, marker->end_s});
        } else if (figure_mark_for(options, recorded, i) == NULL && add_mark(figure, marker) &&
                   ++count > MOST_MARKERS_SHOWN) {
            figure->marks.count -= !figure->is_out_of_memory;
        }
    }
    if (count > MOST_MARKERS_SHOWN) {
        figure_footnote(figure, "The first %d of %zu markers are shown.", MOST_MARKERS_SHOWN,
                        count);
    }
}

Figure *figure_begin(Span time, const FigureOptions *options, const MarkerList *recorded,
                     Error *error) {
    Figure *figure = calloc(1, sizeof *figure);
    if (figure == NULL) {
        fail_memory(error);
        return NULL;
    }
    figure->time = time;
    text_copy(figure->title, sizeof figure->title, options->title != NULL ? options->title : "");
    if (recorded != NULL) {
        add_events(figure, options, recorded);
    }
    return figure;
}

static void label_axis(Axis *axis, const char *label) {
    if (label != NULL) {
        text_copy_printable(axis->name, sizeof axis->name, label);
        // A label that ends in brackets brings its own unit.
        if (text_ends_with(label, ")") || text_ends_with(label, "]")) {
            axis->unit[0] = '\0';
        }
    }
}

static void adjust_axis(Axis *axis, const AxisOptions *asked) {
    label_axis(axis, asked->label);
    if (asked->high > asked->low) {
        axis->low = asked->low;
        axis->high = asked->high;
        axis->least_span = axis->room_below_lines = axis->room_above_lines = 0;
    }
}

static bool adjust_axes(Figure *figure, const FigureOptions *options, Error *error) {
    for (size_t number = figure->panel_count + 1; number <= MOST_PANELS; number++) {
        if (options->y[number].label != NULL || options->y[number].high > options->y[number].low) {
            return fail_usage(error, "this figure has no panel %zu: give a number up to %zu",
                              number, figure->panel_count);
        }
    }
    const Axis lowest = figure->panels[figure->panel_count - 1].y;
    for (size_t i = 0; i < figure->panel_count; i++) {
        Panel *panel = &figure->panels[i];
        if (panel->shape == figure->panels[0].shape) {
            label_axis(&panel->x, options->x_label);
        }
        if (strcmp(panel->y.unit, lowest.unit) == 0) {
            adjust_axis(&panel->y, &options->y[0]);
        }
        adjust_axis(&panel->y, &options->y[i + 1]);
    }
    return true;
}

Figure *figure_finish(Figure *figure, bool is_built, const FigureOptions *options, Error *error) {
    if (!is_built || (figure->is_out_of_memory && !fail_memory(error)) ||
        !adjust_axes(figure, options, error)) {
        figure_destroy(figure);
        return NULL;
    }
    return figure;
}
