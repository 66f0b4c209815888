#include "output/figure/layout.h"

#include "base/text.h"
#include "dsp/stats.h"
#include "output/figure/labels.h"
#include "output/figure/lettering.h"

#include <stdio.h>
#include <stdlib.h>

// Journals print figures with type of 7 to 9 pt, and refuse less than 6.
static const double TYPE_PT = 9, COLUMN_TYPE_PT = 7.5, LEAST_TYPE_PT = 6;

// Under this width a figure has smaller type and no panels side by side. Over the poster's size
// its type grows with it.
static const double COLUMN_WIDTH_PT = 300, POSTER_WIDTH_PT = 540, POSTER_HEIGHT_PT = 300;

static const double EDGE_EM = 0.4, RIGHT_EDGE_EM = 1.3;
static const double NUMBER_GAP_EM = 1.3;  // a tick, and the space on each side of its number
static const double UNDER_FRAME_EM = 2.1; // the ticks and numbers of an x axis
static const double LEAST_FRAME_EM = 3;   // room for two ticks
static const double LONGEST_WORD_EM = 6;  // an axis's name is not broken inside a shorter word
static const double SQUARE_SHARE = 0.28;  // of the page's width, beside another panel

typedef struct {
    const Figure *figure;
    Layout *layout;
    double stretch;          // of every frame's height
    double margin_pt;        // left of the frames
    double square_margin_pt; // left of those that stand beside another
    double next_pt;          // the top of what is still free
    double frames_pt, lowest_frame_pt;
    size_t marks_left_out;
} Pass;

static size_t row_length(const Pass *pass, size_t first) {
    const Figure *figure = pass->figure;
    bool is_pair = first + 1 < figure->panel_count &&
                   figure->panels[first + 1].shape == PANEL_SQUARE &&
                   pass->layout->width_pt >= COLUMN_WIDTH_PT;
    return is_pair ? 2 : 1;
}

static double row_height_pt(const Pass *pass, size_t first) {
    const Panel *panel = &pass->figure->panels[first];
    double wanted_pt = row_length(pass, first) == 2
                           ? SQUARE_SHARE * pass->layout->width_pt
                           : panel->height_lines * LINE_EM * pass->layout->type_pt;
    return pass->stretch * wanted_pt;
}

static Scale fit_axis(const Pass *pass, size_t index, bool is_x, double length_pt) {
    const Panel *panel = &pass->figure->panels[index];
    Bounds bounds = NO_BOUNDS;
    for (size_t i = 0; i < panel->trace_count; i++) {
        bounds = bounds_widen(bounds, &panel->traces[i].points);
    }
    double length_em = length_pt / pass->layout->type_pt;
    return is_x ? scale_fit(&panel->x, bounds.low.x, bounds.high.x, length_em, true)
                : scale_fit(&panel->y, bounds.low.y, bounds.high.y, length_em, false);
}

// An axis's name and unit, on two lines where one would be too long. Returns how many.
static size_t axis_lines(const Axis *axis, const Scale *scale, double length_em,
                         char lines[2][FIGURE_TEXT_SIZE]) {
    char whole[2 * FIGURE_TEXT_SIZE];
    snprintf(whole, sizeof whole, "%s %s", axis->name, scale->unit);
    if (lettering_width_em(whole) <= length_em) {
        text_copy(lines[0], FIGURE_TEXT_SIZE, whole);
        return 1;
    }
    char rest[FIGURE_TEXT_SIZE];
    length_em = fmax(length_em, LONGEST_WORD_EM);
    lettering_shorten(lettering_take_line(axis->name, length_em, lines[0], FIGURE_TEXT_SIZE),
                      fmax(length_em - lettering_width_em(scale->unit), 4), rest, sizeof rest);
    lines[1][0] = '\0';
    text_append(lines[1], FIGURE_TEXT_SIZE, "%s%s%s", rest, rest[0] ? " " : "", scale->unit);
    return 2;
}

// The name may reach a little past the frame, into the gaps between panels.
static size_t y_lines(const Pass *pass, size_t index, double height_pt,
                      char lines[2][FIGURE_TEXT_SIZE]) {
    return axis_lines(&pass->figure->panels[index].y, &pass->layout->frames[index].y,
                      height_pt / pass->layout->type_pt + 0.6, lines);
}

// Fits the y axis, and returns the room that it needs left of its frame.
static double fit_y_axis(const Pass *pass, size_t index, double height_pt) {
    char lines[2][FIGURE_TEXT_SIZE];
    Scale *scale = &pass->layout->frames[index].y;
    *scale = fit_axis(pass, index, false, height_pt);
    double name_em = LINE_EM * (double)y_lines(pass, index, height_pt, lines);
    return (name_em + NUMBER_GAP_EM + scale->number_width_em) * pass->layout->type_pt;
}

// Names the axes of a frame that has its place. Returns where the text under it ends.
static double label_frame(const Pass *pass, size_t index, double margin_pt) {
    Layout *layout = pass->layout;
    const Panel *panel = &pass->figure->panels[index];
    Frame *frame = &layout->frames[index];
    Box box = frame->box;
    double em = layout->type_pt;
    char lines[2][FIGURE_TEXT_SIZE];
    frame->x = fit_axis(pass, index, true, box.right - box.left);
    for (size_t i = 0, count = y_lines(pass, index, box.bottom - box.top, lines); i < count; i++) {
        Point at = {box.left - margin_pt + ((double)i + 0.45) * LINE_EM * em,
                    (box.top + box.bottom) / 2};
        labels_add(layout, at, true, TYPE_TURNED, lines[i]);
    }
    if (pass->figure->panel_count > 1) {
        char letter[] = {(char)('a' + index), '\0'};
        labels_add(layout, (Point){box.left - margin_pt, box.top - 0.95 * em}, false, TYPE_BOLD,
                   letter);
    }
    size_t first_callout = layout->labels.count;
    labels_add_callouts(layout, panel, frame);
    if (panel->shape == PANEL_TIME) {
        labels_add_rules(layout, &pass->figure->marks, index, first_callout);
    }
    if (!frame->has_x_numbers) {
        return box.bottom + 0.7 * em;
    }
    double y = box.bottom + UNDER_FRAME_EM * em;
    size_t count = axis_lines(&panel->x, &frame->x, (box.right - box.left) / em + 2, lines);
    for (size_t i = 0; i < count; i++) {
        labels_add(layout, (Point){(box.left + box.right) / 2, y + 0.5 * em}, true, TYPE_PLAIN,
                   lines[i]);
        y += LINE_EM * em;
    }
    return y + 0.4 * em;
}

static void place_row(Pass *pass, size_t first) {
    const Figure *figure = pass->figure;
    Layout *layout = pass->layout;
    double em = layout->type_pt;
    size_t length = row_length(pass, first);
    double height = row_height_pt(pass, first);
    // The last number of an x axis may reach half its width past the frame.
    Scale x = fit_axis(pass, first, true, layout->width_pt - pass->margin_pt);
    double edge_pt = fmax(RIGHT_EDGE_EM, x.number_width_em / 2 + EDGE_EM) * em;
    Box box = {EDGE_EM * em + pass->margin_pt, pass->next_pt, layout->width_pt - edge_pt, 0};
    Box square = box;

    double legend_end = labels_add_legend(layout, box, figure, first, length);
    // A panel's letter stands on the line above its frame.
    box.top = fmax(legend_end, box.top + (figure->panel_count > 1 ? LINE_EM * em : 0));
    double least_top = box.top;
    if (length == 2) {
        square.left = square.right -
                      clamp(height / layout->width_pt, 0.6 * SQUARE_SHARE, 1.3 * SQUARE_SHARE) *
                          layout->width_pt;
        box.right = square.left - pass->square_margin_pt - edge_pt;
        least_top = legend_end + LINE_EM * em;
    } else if (figure->panels[first].shape == PANEL_SQUARE) {
        box.right = fmin(box.right, box.left + height);
    }
    if (first == 0) {
        box.top = labels_add_marks(layout, box, figure, &pass->marks_left_out);
    }
    box.top = square.top = fmax(box.top, least_top) + 0.3 * em;
    box.bottom = square.bottom = box.top + height;

    bool shares_x = first + 1 < figure->panel_count &&
                    figure->panels[first].shape == figure->panels[first + 1].shape;
    layout->frames[first].box = box;
    layout->frames[first].has_x_numbers = !shares_x;
    pass->next_pt = label_frame(pass, first, pass->margin_pt);
    if (length == 2) {
        layout->frames[first + 1].box = square;
        layout->frames[first + 1].has_x_numbers = true;
        pass->next_pt = fmax(pass->next_pt, label_frame(pass, first + 1, pass->square_margin_pt));
    }
    pass->frames_pt += height;
    pass->lowest_frame_pt = fmin(pass->lowest_frame_pt, height);
}

// Lays out the whole page from the top, with frames of this many times their wanted height.
static Pass place_all(const Figure *figure, Layout *layout, double stretch) {
    double em = layout->type_pt;
    Pass pass = {figure, layout, stretch, .lowest_frame_pt = INFINITY};
    layout->labels.count = layout->swatches.count = layout->leaders.count = layout->rules.count = 0;
    for (size_t i = 0; i < figure->panel_count; i += row_length(&pass, i)) {
        double height_pt = row_height_pt(&pass, i);
        pass.margin_pt = fmax(pass.margin_pt, fit_y_axis(&pass, i, height_pt));
        if (row_length(&pass, i) == 2) {
            pass.square_margin_pt =
                fmax(pass.square_margin_pt, fit_y_axis(&pass, i + 1, height_pt));
        }
    }
    Box text = {EDGE_EM * em, EDGE_EM * em, layout->width_pt - EDGE_EM * em, 0};
    pass.next_pt = labels_add_paragraph(layout, text, TYPE_BOLD, figure->title) + 0.3 * em;
    for (size_t i = 0; i < figure->panel_count; i += row_length(&pass, i)) {
        place_row(&pass, i);
    }
    char footnote[FIGURE_LONG_TEXT_SIZE];
    text_copy(footnote, sizeof footnote, figure->footnote);
    if (pass.marks_left_out > 0) {
        text_append(footnote, sizeof footnote, " No room for the text of %zu mark%s.",
                    pass.marks_left_out, pass.marks_left_out == 1 ? "" : "s");
    }
    text.top = pass.next_pt;
    pass.next_pt = labels_add_paragraph(layout, text, TYPE_FOOTNOTE, footnote) + EDGE_EM * em;
    return pass;
}

// The frames' height changes their ticks and names, and so the room left for the legend: a few
// rounds settle it.
static bool fit_height(const Figure *figure, Layout *layout) {
    Pass pass = place_all(figure, layout, 1);
    for (int round = 0; round < 4; round++) {
        double frames_pt = pass.frames_pt + layout->height_pt - pass.next_pt;
        if (frames_pt <= 0) {
            return false;
        }
        pass = place_all(figure, layout, pass.stretch * frames_pt / pass.frames_pt);
        if (pass.next_pt <= layout->height_pt + 0.5) {
            return pass.lowest_frame_pt >= LEAST_FRAME_EM * layout->type_pt;
        }
    }
    return false;
}

bool layout_figure(const Figure *figure, PageSize size, Layout *layout, Error *error) {
    double growth = size.width_pt / POSTER_WIDTH_PT;
    growth = size.height_pt > 0 ? fmin(growth, size.height_pt / POSTER_HEIGHT_PT) : growth;
    *layout = (Layout){size.width_pt, size.height_pt, .type_pt = TYPE_PT * fmax(growth, 1)};
    if (size.width_pt < COLUMN_WIDTH_PT) {
        layout->type_pt = clamp(size.width_pt / 30, LEAST_TYPE_PT, COLUMN_TYPE_PT);
    }
    if (size.height_pt == 0) {
        layout->height_pt = ceil(place_all(figure, layout, 1).next_pt);
    }
    while (size.height_pt > 0 && !fit_height(figure, layout)) {
        layout->type_pt -= 0.5;
        if (layout->type_pt < LEAST_TYPE_PT) {
            return fail_usage(error, "--size is too low for this figure's panels and text: give "
                                     "more height, or the width alone");
        }
    }
    return !layout->is_out_of_memory || fail_memory(error);
}

void layout_free(Layout *layout) {
    free(layout->labels.items);
    free(layout->swatches.items);
    free(layout->leaders.items);
    free(layout->rules.items);
}
