#include "output/figure/labels.h"

#include "base/array.h"
#include "base/text.h"
#include "dsp/stats.h"
#include "output/figure/lettering.h"

enum { MOST_PARAGRAPH_LINES = 6, MOST_MARK_ROWS = 4, MOST_MARK_LABELS = 64, SKYLINE_COLUMNS = 400 };

// Between a callout and the data, whose marks have this radius.
static const double CLEARANCE_PT = 2.5;

// A mark's line stops this far from the middle of a callout.
static const double RULE_GAP_EM = 0.8;

static const double BOLD_WIDENING = 1.16;
static const double SWATCH_EM = 1.6, SWATCH_GAP_EM = 0.4, ENTRY_GAP_EM = 1.1;

void labels_add(Layout *layout, Point at, bool is_centred, TypeStyle style, const char *text) {
    Label label = {at, is_centred, style, ""};
    text_copy_printable(label.text, sizeof label.text, text);
    layout->is_out_of_memory |= !array_push(&layout->labels, label);
}

static void add_leader(Layout *layout, Point from, Point to) {
    layout->is_out_of_memory |= !array_push(&layout->leaders, (Leader){from, to});
}

double labels_add_paragraph(Layout *layout, Box area, TypeStyle style, const char *text) {
    bool is_title = style == TYPE_BOLD;
    double em = layout->type_pt * (is_title ? 1 : FOOTNOTE_TYPE);
    double width_em = (area.right - area.left) / em / (is_title ? BOLD_WIDENING : 1);
    for (size_t count = 1; *text != '\0'; count++) {
        char line[FIGURE_TEXT_SIZE];
        if (count < MOST_PARAGRAPH_LINES) {
            text = lettering_take_line(text, width_em, line, sizeof line);
        } else {
            lettering_shorten(text, width_em, line, sizeof line);
            text = "";
        }
        Point at = {is_title ? (area.left + area.right) / 2 : area.left,
                    area.top + em * LINE_EM / 2};
        labels_add(layout, at, is_title, style, line);
        area.top += em * LINE_EM;
    }
    return area.top;
}

// `next` is where the entry would start on the current line, at that line's bottom.
static void add_entry(Layout *layout, Box area, Point *next, const Swatch *sample,
                      const char *name) {
    double em = layout->type_pt * SMALL_TYPE;
    bool is_narrow = sample != NULL && sample->trace && !stroke_is_line(sample->trace->stroke);
    double swatch_pt = sample == NULL ? 0 : (is_narrow ? SWATCH_EM / 2 : SWATCH_EM) * em;
    double indent = sample == NULL ? 0 : swatch_pt + SWATCH_GAP_EM * em;
    char text[FIGURE_TEXT_SIZE];
    lettering_shorten(name, (area.right - area.left - indent) / em, text, sizeof text);
    double width = indent + lettering_width_em(text) * em;
    if (next->x + width > area.right) {
        *next = (Point){area.left, next->y + LINE_EM * em};
    }
    double middle = next->y - LINE_EM * em / 2;
    if (sample != NULL) {
        Swatch swatch = *sample;
        swatch.box = (Box){next->x, middle - 0.4 * em, next->x + swatch_pt, middle + 0.4 * em};
        layout->is_out_of_memory |= !array_push(&layout->swatches, swatch);
    }
    labels_add(layout, (Point){next->x + indent, middle}, false, TYPE_SMALL, text);
    next->x += width + ENTRY_GAP_EM * em;
}

double labels_add_legend(Layout *layout, Box area, const Figure *figure, size_t first_panel,
                         size_t panel_count) {
    Point next = {INFINITY, area.top};
    const Panel *panels = &figure->panels[first_panel];
    for (size_t i = 0; i < panel_count; i++) {
        for (size_t j = 0; j < panels[i].trace_count; j++) {
            const Trace *trace = &panels[i].traces[j];
            if (trace->name[0] != '\0' && trace->points.count > 0) {
                add_entry(layout, area, &next, &(Swatch){.trace = trace}, trace->name);
            }
        }
    }
    for (ShadeKind kind = 0; first_panel == 0 && kind < SHADE_COUNT; kind++) {
        if (figure->shades[kind].spans.count > 0) {
            add_entry(layout, area, &next, &(Swatch){.shade = kind}, figure->shades[kind].name);
        }
    }
    for (size_t i = 0; i < panel_count; i++) {
        for (size_t j = 0; j < panels[i].remark_count; j++) {
            add_entry(layout, area, &next, NULL, panels[i].remarks[j]);
        }
    }
    return next.y;
}

static bool meets_any(Box box, const Box *others, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (box.left < others[i].right && others[i].left < box.right &&
            box.top < others[i].bottom && others[i].top < box.bottom) {
            return true;
        }
    }
    return false;
}

static double time_to_page(Box area, Span time, double time_s) {
    double share = clamp((time_s - time.start_s) / (time.end_s - time.start_s), 0, 1);
    return area.left + share * (area.right - area.left);
}

// Rows are counted up from the frame, whose place is known only once they all are.
static void move_down(Layout *layout, size_t first_label, size_t first_leader, double distance) {
    for (size_t i = first_label; i < layout->labels.count; i++) {
        layout->labels.items[i].at.y += distance;
    }
    for (size_t i = first_leader; i < layout->leaders.count; i++) {
        layout->leaders.items[i].from.y += distance;
        layout->leaders.items[i].to.y += distance;
    }
}

double labels_add_marks(Layout *layout, Box area, const Figure *figure, size_t *left_out) {
    double em = layout->type_pt * SMALL_TYPE;
    double row_pt = (LINE_EM + 0.1) * em;
    size_t first_label = layout->labels.count;
    size_t first_leader = layout->leaders.count;
    Box taken[MOST_MARK_LABELS];
    size_t count = 0;
    double rows = 0;
    for (size_t i = 0; i < figure->marks.count; i++) {
        const Marker *mark = &figure->marks.items[i];
        char text[FIGURE_TEXT_SIZE];
        lettering_shorten(mark->text, (area.right - area.left) / em, text, sizeof text);
        double start = time_to_page(area, figure->time, mark->start_s);
        double end = time_to_page(area, figure->time, mark->end_s);
        double half = lettering_width_em(text) * em / 2;
        double centre = clamp((start + end) / 2, area.left + half, area.right - half);
        Box box = {fmin(centre - half - em / 4, start + 1), 0,
                   fmax(centre + half + em / 4, end - 1), 1};
        while (box.top < MOST_MARK_ROWS && meets_any(box, taken, count)) {
            box.top = box.bottom++;
        }
        if (box.top == MOST_MARK_ROWS || count == MOST_MARK_LABELS) {
            ++*left_out;
            continue;
        }
        taken[count++] = box;
        rows = fmax(rows, box.bottom);
        double base = -box.top * row_pt;
        labels_add(layout, (Point){centre, base - 0.6 * row_pt}, true, TYPE_SMALL, text);
        if (end - start > em) {
            add_leader(layout, (Point){start + 1, base - 1}, (Point){end - 1, base - 1});
        }
    }
    move_down(layout, first_label, first_leader, area.top + rows * row_pt);
    return area.top + rows * row_pt;
}

// How far up and down the data reaches in each narrow column of a frame.
typedef struct {
    double top[SKYLINE_COLUMNS], bottom[SKYLINE_COLUMNS];
} Skyline;

static size_t column_of(Box frame, double x) {
    double share = (x - frame.left) / (frame.right - frame.left);
    return (size_t)clamp(share * SKYLINE_COLUMNS, 0, SKYLINE_COLUMNS - 1);
}

static void trace_skyline(const Panel *panel, const Frame *frame, Skyline *skyline) {
    for (size_t column = 0; column < SKYLINE_COLUMNS; column++) {
        skyline->top[column] = skyline->bottom[column] = NAN;
    }
    for (size_t i = 0; i < panel->trace_count; i++) {
        const Trace *trace = &panel->traces[i];
        for (size_t j = 0; j < trace->points.count; j++) {
            size_t before = j > 0 && stroke_is_line(trace->stroke) ? j - 1 : j;
            Point from = frame_place(frame, trace->points.items[before]);
            Point to = frame_place(frame, trace->points.items[j]);
            for (size_t column = column_of(frame->box, from.x);
                 !isnan(from.y + to.y) && column <= column_of(frame->box, to.x); column++) {
                skyline->top[column] = fmin(skyline->top[column], fmin(from.y, to.y));
                skyline->bottom[column] = fmax(skyline->bottom[column], fmax(from.y, to.y));
            }
        }
    }
}

static bool is_clear(Box box, Box frame, const Skyline *skyline) {
    for (size_t column = column_of(frame, box.left); column <= column_of(frame, box.right);
         column++) {
        if (box.bottom + CLEARANCE_PT > skyline->top[column] &&
            box.top - CLEARANCE_PT < skyline->bottom[column]) {
            return false;
        }
    }
    return box.top >= frame.top && box.bottom <= frame.bottom;
}

void labels_add_callouts(Layout *layout, const Panel *panel, const Frame *frame) {
    enum { MOST_STEPS = 8 };
    static const double SIDES[] = {0, 1, -1};
    double em = layout->type_pt * SMALL_TYPE;
    Skyline skyline;
    Box taken[2 * MOST_CALLOUTS];
    size_t count = 0;
    trace_skyline(panel, frame, &skyline);
    for (size_t i = 0; i < panel->callout_count; i++) {
        const Callout *callout = &panel->callouts[i];
        Point at = frame_place(frame, callout->at);
        double way = callout->is_below ? 1 : -1;
        double half = (lettering_width_em(callout->text) / 2 + 0.25) * em;
        for (size_t try = 0; try < MOST_STEPS * COUNT_OF(SIDES); try++) {
            size_t step = try % MOST_STEPS;
            double side = SIDES[try / MOST_STEPS];
            double x = clamp(at.x + side * (half - em / 2), frame->box.left + half,
                             frame->box.right - half);
            double y = at.y + way * (1.05 + 0.6 * (double)step) * em;
            Box box = {x - half, y - 0.55 * em, x + half, y + 0.55 * em};
            Point foot = {at.x, at.y + way * 0.45 * em};
            Point head = {at.x, y - way * 0.6 * em};
            Box stem = {at.x - 1, fmin(foot.y, head.y), at.x + 1, fmax(foot.y, head.y)};
            if (is_clear(box, frame->box, &skyline) && !meets_any(box, taken, count) &&
                !meets_any(stem, taken, count)) {
                labels_add(layout, (Point){x, y}, true, TYPE_SMALL, callout->text);
                if (step > 0 || side != 0) {
                    add_leader(layout, foot, head);
                }
                taken[count++] = box;
                taken[count++] = stem;
                break;
            }
        }
    }
}

static void add_rule(Layout *layout, size_t index, double time_s, size_t first_label) {
    const Frame *frame = &layout->frames[index];
    double em = layout->type_pt * SMALL_TYPE;
    double x = frame_place(frame, (Point){time_s, 0}).x;
    if (x < frame->box.left - 0.01 || x > frame->box.right + 0.01) {
        return;
    }
    for (double top = frame->box.top; top < frame->box.bottom;) {
        // The next label down that lies on the line.
        double middle = INFINITY;
        for (size_t i = first_label; i < layout->labels.count; i++) {
            const Label *label = &layout->labels.items[i];
            if (fabs(label->at.x - x) < (lettering_width_em(label->text) / 2 + 0.25) * em &&
                label->at.y + RULE_GAP_EM * em > top) {
                middle = fmin(middle, label->at.y);
            }
        }
        Rule rule = {index, time_s, top, fmin(middle - RULE_GAP_EM * em, frame->box.bottom)};
        layout->is_out_of_memory |= rule.bottom > top && !array_push(&layout->rules, rule);
        top = middle + RULE_GAP_EM * em + 0.01;
    }
}

void labels_add_rules(Layout *layout, const MarkerList *marks, size_t frame, size_t first_label) {
    for (size_t i = 0; i < marks->count; i++) {
        add_rule(layout, frame, marks->items[i].start_s, first_label);
        if (marks->items[i].end_s > marks->items[i].start_s) {
            add_rule(layout, frame, marks->items[i].end_s, first_label);
        }
    }
}
