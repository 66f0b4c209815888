#include "output/figure/svg.h"

#include "output/figure/looks.h"

#include <string.h>

static const double AXIS_WIDTH_PT = 0.6, HAIRLINE_PT = 0.5, HATCH_WIDTH_PT = 0.35;
static const double HATCH_SPACING_EM = 0.6, TICK_EM = 0.33;

// From the frame to a tick's number: to the end of one on the left, to the middle of one below.
static const double Y_NUMBER_EM = 0.7, X_NUMBER_EM = 1.3;

// From the middle of a line of text down to its baseline. Not every reader of SVG can centre it.
static const double BASELINE_EM = 0.35;

// Round corners are slow to draw, and among more points than this nobody can see them.
enum { MOST_ROUNDED_POINTS = 500 };

typedef struct {
    FILE *stream;
    double em;     // the size of the type, in points
    double weight; // of every line
} Canvas;

static void write_escaped(FILE *stream, const char *text) {
    for (; *text != '\0'; text++) {
        if (strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0) {
            fputc('?', stream); // no characters to XML
            text += 2;
        } else if (strchr("&<>", *text) != NULL) {
            fprintf(stream, "&#%d;", *text);
        } else {
            fputc(*text, stream);
        }
    }
}

// Leaves the tag open for more attributes.
static void start_text(const Canvas *canvas, Point middle, double em, const char *anchor) {
    fprintf(canvas->stream, "<text x=\"%.2f\" y=\"%.2f\" font-size=\"%.2f\" text-anchor=\"%s\"",
            middle.x, middle.y + BASELINE_EM * em, em, anchor);
}

static void write_label(const Canvas *canvas, const Label *label) {
    start_text(canvas, label->at, canvas->em * type_share(label->style),
               label->is_centred ? "middle" : "start");
    if (label->style == TYPE_BOLD) {
        fputs(" font-weight=\"bold\"", canvas->stream);
    } else if (label->style == TYPE_FOOTNOTE) {
        fputs(" fill=\"" FOOTNOTE_COLOUR "\"", canvas->stream);
    } else if (label->style == TYPE_TURNED) {
        fprintf(canvas->stream, " transform=\"rotate(-90 %.2f %.2f)\"", label->at.x, label->at.y);
    }
    fputs(" xml:space=\"preserve\">", canvas->stream);
    write_escaped(canvas->stream, label->text);
    fputs("</text>\n", canvas->stream);
}

// Dashes and gaps are equally long; 0 gives a solid line. Leaves the tag open for more attributes.
static void start_line(const Canvas *canvas, Ink ink, double width_pt, double dash_pt) {
    fprintf(canvas->stream, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%.2f\"",
            INK_COLOURS[ink], width_pt * canvas->weight);
    if (dash_pt > 0) {
        fprintf(canvas->stream, " stroke-dasharray=\"%.2f\"", dash_pt * canvas->weight);
    }
}

static void write_segment(const Canvas *canvas, Point from, Point to) {
    fprintf(canvas->stream, " d=\"M%.2f %.2fL%.2f %.2f\"/>\n", from.x, from.y, to.x, to.y);
}

static void write_rectangle(FILE *stream, Box box) {
    fprintf(stream, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\"", box.left, box.top,
            box.right - box.left, box.bottom - box.top);
}

// Each line is where x + y has one value. A pattern would become pixels in a PDF.
static void write_hatching(const Canvas *canvas, Box box) {
    double spacing = HATCH_SPACING_EM * canvas->em;
    long last = lround(floor((box.right + box.bottom) / spacing));
    start_line(canvas, INK_GREY, HATCH_WIDTH_PT, 0);
    fputs(" d=\"", canvas->stream);
    for (long line = lround(ceil((box.left + box.top) / spacing)); line <= last; line++) {
        double sum = (double)line * spacing;
        double left = fmax(box.left, sum - box.bottom);
        double right = fmin(box.right, sum - box.top);
        fprintf(canvas->stream, "M%.2f %.2fL%.2f %.2f", left, sum - left, right, sum - right);
    }
    fputs("\"/>\n", canvas->stream);
}

static void write_shade(const Canvas *canvas, Box box, ShadeKind kind, bool has_border) {
    write_rectangle(canvas->stream, box);
    fprintf(canvas->stream, " fill=\"%s\" fill-opacity=\"%g\"", SHADE_LOOKS[kind].colour,
            SHADE_LOOKS[kind].opacity);
    if (has_border) {
        fprintf(canvas->stream, " stroke=\"%s\" stroke-width=\"%.2f\"", INK_COLOURS[INK_GREY],
                HATCH_WIDTH_PT * canvas->weight);
    }
    fputs("/>\n", canvas->stream);
    if (SHADE_LOOKS[kind].is_hatched) {
        write_hatching(canvas, box);
    }
}

static void write_shades(const Canvas *canvas, const Figure *figure, const Panel *panel,
                         const Frame *frame, bool is_in_front) {
    for (ShadeKind kind = 0; panel->shape == PANEL_TIME && kind < SHADE_COUNT; kind++) {
        const SpanList *spans = &figure->shades[kind].spans;
        for (size_t i = 0; shade_is_in_front(kind, panel) == is_in_front && i < spans->count; i++) {
            Box box = frame->box;
            box.left = fmax(box.left, frame_place(frame, (Point){spans->items[i].start_s, 0}).x);
            box.right = fmin(box.right, frame_place(frame, (Point){spans->items[i].end_s, 0}).x);
            if (box.right > box.left) {
                write_shade(canvas, box, kind, false);
            }
        }
    }
}

// Leaves the tag open for its path.
static void start_trace(const Canvas *canvas, const Trace *trace) {
    const double dash_pt = 3;
    if (stroke_is_line(trace->stroke) || trace->stroke == STROKE_CROSSES) {
        start_line(canvas, trace->ink, trace_stroke_size(trace).width_pt,
                   trace->stroke == STROKE_DASHED ? dash_pt : 0);
    } else {
        fprintf(canvas->stream, "<path fill=\"%s\"", INK_COLOURS[trace->ink]);
    }
}

static void write_symbol(const Canvas *canvas, const Trace *trace, Point at) {
    FILE *stream = canvas->stream;
    double r = trace_stroke_size(trace).radius_pt * canvas->weight;
    if (trace->stroke == STROKE_TRIANGLES) {
        fprintf(stream, "M%.2f %.2fh%.2fl%.2f %.2fz", at.x - r, at.y - 0.6 * r, 2 * r, -r, 1.8 * r);
    } else if (trace->stroke == STROKE_SQUARES) {
        fprintf(stream, "M%.2f %.2fh%.2fv%.2fh%.2fz", at.x - r, at.y - r, 2 * r, 2 * r, -2 * r);
    } else if (trace->stroke == STROKE_CROSSES) {
        fprintf(stream, "M%.2f %.2fl%.2f %.2fm0 %.2fl%.2f %.2f", at.x - r, at.y - r, 2 * r, 2 * r,
                -2 * r, -2 * r, 2 * r);
    } else {
        r = round(100 * r) / 100; // so that the two half circles meet
        fprintf(stream, "M%.2f %.2fa%g %g 0 0 0 %g 0a%g %g 0 0 0 %g 0z", at.x - r, at.y, r, r,
                2 * r, r, r, -2 * r);
    }
}

// A line is cut at the frame. A symbol is drawn whole if its middle is inside.
static void write_trace(const Canvas *canvas, const Trace *trace, const Frame *frame, size_t clip) {
    const double slack_pt = 0.01;
    bool is_line = stroke_is_line(trace->stroke);
    Box box = frame->box;
    start_trace(canvas, trace);
    if (is_line) {
        fprintf(canvas->stream, " stroke-linejoin=\"%s\" clip-path=\"url(#frame%zu)\"",
                trace->points.count > MOST_ROUNDED_POINTS ? "bevel" : "round", clip);
    }
    fputs(" d=\"", canvas->stream);
    for (size_t i = 0; i < trace->points.count; i++) {
        if (isnan(trace->points.items[i].y)) {
            continue;
        }
        Point at = frame_place(frame, trace->points.items[i]);
        if (is_line) {
            bool is_start = i == 0 || isnan(trace->points.items[i - 1].y);
            fprintf(canvas->stream, "%c%.2f %.2f", is_start ? 'M' : 'L', at.x, at.y);
        } else if (at.x > box.left - slack_pt && at.x < box.right + slack_pt &&
                   at.y > box.top - slack_pt && at.y < box.bottom + slack_pt) {
            write_symbol(canvas, trace, at);
        }
    }
    fputs("\"/>\n", canvas->stream);
}

static void write_swatch(const Canvas *canvas, const Swatch *swatch) {
    Box box = swatch->box;
    double middle = (box.top + box.bottom) / 2;
    if (swatch->trace == NULL) {
        write_shade(canvas, box, swatch->shade, true);
        return;
    }
    start_trace(canvas, swatch->trace);
    if (stroke_is_line(swatch->trace->stroke)) {
        write_segment(canvas, (Point){box.left, middle}, (Point){box.right, middle});
    } else {
        fputs(" d=\"", canvas->stream);
        write_symbol(canvas, swatch->trace, (Point){(box.left + box.right) / 2, middle});
        fputs("\"/>\n", canvas->stream);
    }
}

static void write_ticks(const Canvas *canvas, const Frame *frame, bool is_x) {
    const double slack_steps = 1e-6; // so that rounding loses no tick at an end of the axis
    const Scale *scale = is_x ? &frame->x : &frame->y;
    double first = ceil(scale->low / scale->step - slack_steps);
    double count = floor(scale->high / scale->step + slack_steps) - first + 1;
    double em = canvas->em;
    for (int i = 0; i < count; i++) {
        double value = (first + i) * scale->step;
        Point at = frame_place(frame, (Point){value / scale->factor, value / scale->factor});
        at = is_x ? (Point){at.x, frame->box.bottom} : (Point){frame->box.left, at.y};
        start_line(canvas, INK_BLACK, AXIS_WIDTH_PT, 0);
        write_segment(canvas, at, (Point){at.x - !is_x * TICK_EM * em, at.y + is_x * TICK_EM * em});
        if (!is_x || frame->has_x_numbers) {
            Point number = {at.x - !is_x * Y_NUMBER_EM * em, at.y + is_x * X_NUMBER_EM * em};
            start_text(canvas, number, em, is_x ? "middle" : "end");
            fprintf(canvas->stream, ">%s%.*f</text>\n", value < 0 ? "−" : "", scale->decimals,
                    fabs(value));
        }
    }
}

static void write_panel(const Canvas *canvas, const Figure *figure, const Layout *layout,
                        size_t index) {
    const double rule_dash_pt = 2.2;
    const Panel *panel = &figure->panels[index];
    const Frame *frame = &layout->frames[index];
    Box box = frame->box;
    fprintf(canvas->stream, "<g id=\"panel-%c\">\n<clipPath id=\"frame%zu\">", (int)('a' + index),
            index);
    write_rectangle(canvas->stream, box);
    fputs("/></clipPath>\n", canvas->stream);
    write_shades(canvas, figure, panel, frame, false);
    for (size_t i = 0; i < panel->trace_count; i++) {
        write_trace(canvas, &panel->traces[i], frame, index);
    }
    write_shades(canvas, figure, panel, frame, true);
    for (size_t i = 0; i < layout->rules.count; i++) {
        const Rule *rule = &layout->rules.items[i];
        if (rule->frame == index) {
            double x = frame_place(frame, (Point){rule->time_s, 0}).x;
            start_line(canvas, rule_ink(panel), HAIRLINE_PT, rule_dash_pt);
            write_segment(canvas, (Point){x, rule->top}, (Point){x, rule->bottom});
        }
    }
    start_line(canvas, INK_BLACK, AXIS_WIDTH_PT, 0);
    fprintf(canvas->stream, " stroke-linecap=\"square\" d=\"M%.2f %.2fV%.2fH%.2f\"/>\n", box.left,
            box.top, box.bottom, box.right);
    write_ticks(canvas, frame, true);
    write_ticks(canvas, frame, false);
    fputs("</g>\n", canvas->stream);
}

void svg_write(FILE *stream, const Figure *figure, const Layout *layout) {
    const double px_per_pt = 96.0 / POINTS_PER_INCH;
    Canvas canvas = {stream, layout->type_pt, layout->type_pt / STROKE_TYPE_PT};
    double width_px = layout->width_pt * px_per_pt;
    double height_px = layout->height_pt * px_per_pt;
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" "
            "viewBox=\"0 0 %g %g\" font-family=\"DejaVu Sans, Arial, sans-serif\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#FFFFFF\"/>\n"
            "<g transform=\"scale(%g)\">\n",
            width_px, height_px, width_px, height_px, px_per_pt);
    for (size_t i = 0; i < figure->panel_count; i++) {
        write_panel(&canvas, figure, layout, i);
    }
    for (size_t i = 0; i < layout->swatches.count; i++) {
        write_swatch(&canvas, &layout->swatches.items[i]);
    }
    for (size_t i = 0; i < layout->leaders.count; i++) {
        start_line(&canvas, INK_GREY, HAIRLINE_PT, 0);
        write_segment(&canvas, layout->leaders.items[i].from, layout->leaders.items[i].to);
    }
    for (size_t i = 0; i < layout->labels.count; i++) {
        write_label(&canvas, &layout->labels.items[i]);
    }
    fputs("</g>\n</svg>\n", stream);
}
