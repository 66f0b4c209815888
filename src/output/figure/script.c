#include "output/figure/script.h"

#include "base/text.h"
#include "output/figure/looks.h"

#include <string.h>

static const int POINT_TYPES[STROKE_COUNT] = {
    [STROKE_SPECKS] = 7,  [STROKE_DOTS] = 7,    [STROKE_TRIANGLES] = 11,
    [STROKE_SQUARES] = 5, [STROKE_CROSSES] = 2,
};

static const double SVG_PIXELS_PER_INCH = 96;

// Numbers are written to this share of their axis: far finer than print.
static const double DATA_RESOLUTION = 2e-5;

// In double quotes gnuplot runs `commands` and may expand @macros, so those go as octal codes.
// Its SVG driver passes "&#x" and "]]>" through, which breaks the file: an invisible word joiner
// keeps them apart.
static void write_text(FILE *stream, const char *text) {
    fputc('"', stream);
    for (; *text != '\0'; text++) {
        if (strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0) {
            fputc('?', stream); // no characters to XML
            text += 2;
        } else if (*text == '`' || *text == '@') {
            fprintf(stream, "\\%o", (unsigned)*text);
        } else {
            fprintf(stream, "%s%c%s", *text == '"' || *text == '\\' ? "\\" : "", *text,
                    strncmp(text, "&#x", 3) == 0 || strncmp(text, "]]>", 3) == 0 ? "\u2060" : "");
        }
    }
    fputc('"', stream);
}

// Each driver has its own idea of a font size, a line width, a point size and a tick. After this
// line the first two are in points, as are multiples of the variables `dot` and `tick`.
static void write_terminal(FILE *stream, const Layout *layout, FigureFormat format,
                           double pixels_per_inch) {
    double per_pt =
        (format == FORMAT_SVG ? SVG_PIXELS_PER_INCH : pixels_per_inch) / POINTS_PER_INCH;
    double weight = layout->type_pt / STROKE_TYPE_PT;
    if (format == FORMAT_PDF) {
        fprintf(stream, "set terminal pdfcairo size %.4fin,%.4fin fontscale 0.75 linewidth %.3f",
                layout->width_pt / POINTS_PER_INCH, layout->height_pt / POINTS_PER_INCH,
                2 * weight);
    } else {
        fprintf(stream, "set terminal %s size %.0f,%.0f fontscale %.4f linewidth %.3f",
                format == FORMAT_SVG ? "svg" : "pngcairo", layout->width_pt * per_pt,
                layout->height_pt * per_pt, per_pt * (format == FORMAT_SVG ? 1 : 0.75),
                per_pt * weight);
    }
    if (format == FORMAT_PNG) {
        fputs(" dashlength 2", stream);
    }
    double dot = format == FORMAT_SVG   ? per_pt / (0.375 * STROKE_TYPE_PT)
                 : format == FORMAT_PDF ? weight / 3
                                        : weight * per_pt / 3;
    fprintf(stream,
            " font \"sans-serif,%.1f\" noenhanced rounded background \"#FFFFFF\"; dot = %.4f; "
            "tick = %.2f",
            layout->type_pt, dot, format == FORMAT_SVG ? 0.5 : 0.65);
}

static void write_choice_of_terminals(FILE *stream, const Layout *layout, double pixels_per_inch,
                                      const char *stem) {
    fputs("# A figure from pulselock, with its data. Edit it, then run gnuplot on this file.\n"
          "# For another format, move the comment signs of the next three lines.\n",
          stream);
    for (FigureFormat format = FORMAT_PNG; format <= FORMAT_PDF; format++) {
        // The folder keeps a name that starts with | from being run as a command.
        char name[FIGURE_LONG_TEXT_SIZE];
        snprintf(name, sizeof name, "./%s.%s", stem, FIGURE_ENDINGS[format]);
        text_copy_printable(name, sizeof name, name);
        fputs(format == FORMAT_PNG ? "" : "# ", stream);
        write_terminal(stream, layout, format, pixels_per_inch);
        fputs("; set output ", stream);
        write_text(stream, name);
        fputc('\n', stream);
    }
}

static void write_number(FILE *stream, const Scale *scale, double value, char after) {
    double range = scale->high - scale->low;
    double shown = scale->low + scale_share(scale, value) * range;
    fprintf(stream, "%.*f%c", (int)fmax(0, ceil(-log10(DATA_RESOLUTION * range))), shown, after);
}

static bool has_data(const Trace *trace) {
    return !isnan(bounds_widen(NO_BOUNDS, &trace->points).low.y);
}

static void write_data(FILE *stream, const Panel *panel, const Frame *frame, char letter) {
    for (size_t i = 0; i < panel->trace_count; i++) {
        const PointList *points = &panel->traces[i].points;
        if (!has_data(&panel->traces[i])) {
            continue;
        }
        fprintf(stream, "$%c%zu << END\n", letter, i + 1);
        for (size_t j = 0; j < points->count; j++) {
            if (!isnan(points->items[j].y)) {
                write_number(stream, &frame->x, points->items[j].x, ' ');
                write_number(stream, &frame->y, points->items[j].y, '\n');
            } else if (j > 0 && !isnan(points->items[j - 1].y)) {
                fputc('\n', stream);
            }
        }
        fputs("END\n", stream);
    }
}

static void write_place(FILE *stream, const Layout *layout, const char *before, Point place) {
    fprintf(stream, "%s screen %.4f,%.4f", before, place.x / layout->width_pt,
            1 - place.y / layout->height_pt);
}

static void write_look(FILE *stream, const Trace *trace) {
    StrokeSize size = trace_stroke_size(trace);
    fprintf(stream, " lc rgb \"%s\" lw %g", INK_COLOURS[trace->ink], size.width_pt);
    if (trace->stroke == STROKE_DASHED) {
        fputs(" dt (8,6)", stream);
    } else if (!stroke_is_line(trace->stroke)) {
        fprintf(stream, " pt %d ps %g*dot", POINT_TYPES[trace->stroke], size.radius_pt);
    }
}

static void write_fill(FILE *stream, const ShadeLook *look) {
    if (look->is_hatched) {
        fprintf(stream, " fc rgb \"%s\" fs transparent pattern 5", INK_COLOURS[INK_GREY]);
    } else {
        fprintf(stream, " fc rgb \"%s\" fs transparent solid %g", look->colour, look->opacity);
    }
}

static void write_swatch(FILE *stream, const Layout *layout, const Swatch *swatch) {
    Box box = swatch->box;
    double middle = (box.top + box.bottom) / 2;
    if (swatch->trace == NULL) {
        write_place(stream, layout, "set object rectangle from", (Point){box.left, box.bottom});
        write_place(stream, layout, " to", (Point){box.right, box.top});
        write_fill(stream, &SHADE_LOOKS[swatch->shade]);
        fprintf(stream, " border lc rgb \"%s\" lw 0.3 noclip", INK_COLOURS[INK_GREY]);
    } else if (stroke_is_line(swatch->trace->stroke)) {
        write_place(stream, layout, "set arrow from", (Point){box.left, middle});
        write_place(stream, layout, " to", (Point){box.right, middle});
        fputs(" nohead", stream);
        write_look(stream, swatch->trace);
    } else {
        write_place(stream, layout, "set label \"\" at",
                    (Point){(box.left + box.right) / 2, middle});
        fputs(" point", stream);
        write_look(stream, swatch->trace);
    }
    fputc('\n', stream);
}

static void write_label(FILE *stream, const Layout *layout, const Label *label) {
    fputs("set label ", stream);
    write_text(stream, label->text);
    write_place(stream, layout, " at", label->at);
    fputs(label->is_centred ? " center front" : " left front", stream);
    if (label->style == TYPE_SMALL) {
        fprintf(stream, " font \",%.1f\"", SMALL_TYPE * layout->type_pt);
    } else if (label->style == TYPE_FOOTNOTE) {
        fprintf(stream, " font \",%.1f\" tc rgb \"" FOOTNOTE_COLOUR "\"",
                FOOTNOTE_TYPE * layout->type_pt);
    } else if (label->style == TYPE_BOLD) {
        fprintf(stream, " font \"sans-serif Bold,%.1f\"", layout->type_pt);
    } else if (label->style == TYPE_TURNED) {
        fputs(" rotate by 90", stream);
    }
    fputc('\n', stream);
}

static void write_lettering(FILE *stream, const Layout *layout) {
    fputs("\n# All text and the legend, placed on the page from 0,0 (bottom left) to 1,1\n",
          stream);
    for (size_t i = 0; i < layout->labels.count; i++) {
        write_label(stream, layout, &layout->labels.items[i]);
    }
    for (size_t i = 0; i < layout->swatches.count; i++) {
        write_swatch(stream, layout, &layout->swatches.items[i]);
    }
    for (size_t i = 0; i < layout->leaders.count; i++) {
        write_place(stream, layout, "set arrow from", layout->leaders.items[i].from);
        write_place(stream, layout, " to", layout->leaders.items[i].to);
        fprintf(stream, " nohead front lc rgb \"%s\" lw 0.5\n", INK_COLOURS[INK_GREY]);
    }
}

// Not as wide as the border, or gnuplot 5.4's SVG driver draws it as part of that: solid and black.
static void write_rule(FILE *stream, const Frame *frame, const Rule *rule, Ink ink) {
    double height = frame->box.bottom - frame->box.top;
    fputs("set arrow from first ", stream);
    write_number(stream, &frame->x, rule->time_s, ',');
    fprintf(stream, " graph %.3f rto graph 0,%.3f nohead front lc rgb \"%s\" lw 0.55 dt (4,6)\n",
            (frame->box.bottom - rule->bottom) / height, (rule->bottom - rule->top) / height,
            INK_COLOURS[ink]);
}

static void write_events(FILE *stream, const Figure *figure, const Layout *layout, size_t index) {
    const Frame *frame = &layout->frames[index];
    for (ShadeKind kind = 0; kind < SHADE_COUNT; kind++) {
        const SpanList *spans = &figure->shades[kind].spans;
        for (size_t i = 0; i < spans->count; i++) {
            fputs("set object rectangle from first ", stream);
            write_number(stream, &frame->x, spans->items[i].start_s, ',');
            fputs(" graph 0 to first ", stream);
            write_number(stream, &frame->x, spans->items[i].end_s, ',');
            fprintf(stream, " graph 1 %s",
                    shade_is_in_front(kind, &figure->panels[index]) ? "front" : "behind");
            write_fill(stream, &SHADE_LOOKS[kind]);
            fputs(" noborder\n", stream);
        }
    }
    for (size_t i = 0; i < layout->rules.count; i++) {
        if (layout->rules.items[i].frame == index) {
            write_rule(stream, frame, &layout->rules.items[i], rule_ink(&figure->panels[index]));
        }
    }
}

static void write_axis(FILE *stream, char name, const Scale *scale, bool has_numbers) {
    fprintf(stream, "set %crange [%.15g:%.15g]; set %ctics %g; set format %c ", name, scale->low,
            scale->high, name, scale->step, name);
    fprintf(stream, has_numbers ? "\"%%.%df\"\n" : "\"\"\n", scale->decimals);
}

static void write_frame(FILE *stream, const Layout *layout, const Frame *frame, char letter) {
    Box box = frame->box;
    fprintf(stream,
            "\n# Panel %c\nset lmargin at screen %.4f; set rmargin at screen %.4f\n"
            "set bmargin at screen %.4f; set tmargin at screen %.4f\n",
            letter, box.left / layout->width_pt, box.right / layout->width_pt,
            1 - box.bottom / layout->height_pt, 1 - box.top / layout->height_pt);
    write_axis(stream, 'x', &frame->x, frame->has_x_numbers);
    write_axis(stream, 'y', &frame->y, true);
}

static void write_plot(FILE *stream, const Panel *panel, char letter) {
    size_t drawn = 0;
    fputs("plot ", stream);
    for (size_t i = 0; i < panel->trace_count; i++) {
        const Trace *trace = &panel->traces[i];
        if (has_data(trace)) {
            fprintf(stream, "%s$%c%zu with %s", drawn++ > 0 ? ", \\\n     " : "", letter, i + 1,
                    stroke_is_line(trace->stroke) ? "lines" : "points");
            write_look(stream, trace);
        }
    }
    fprintf(stream, "%s\nunset object; unset arrow; unset label\n", drawn == 0 ? "NaN" : "");
}

void script_write(FILE *stream, const Figure *figure, const Layout *layout, double pixels_per_inch,
                  const char *stem) {
    fputs("set encoding utf8\n", stream);
    write_choice_of_terminals(stream, layout, pixels_per_inch, stem);
    fputs("\n# The data, in the units of the axes: $a1 is the first trace of panel a.\n"
          "# The commands that draw it are at the end of this file.\n",
          stream);
    for (size_t i = 0; i < figure->panel_count; i++) {
        write_data(stream, &figure->panels[i], &layout->frames[i], (char)('a' + i));
    }
    fputs("\nunset key\nset minussign\nset clip two\nset border 3 front lw 0.6\n"
          "set tics out nomirror front scale tick\n"
          "set xtics offset 0,0.2\nset ytics offset 0.4,0\nset multiplot\n",
          stream);
    for (size_t i = 0; i < figure->panel_count; i++) {
        write_frame(stream, layout, &layout->frames[i], (char)('a' + i));
        if (figure->panels[i].shape == PANEL_TIME) {
            write_events(stream, figure, layout, i);
        }
        // With the last panel, so that no shade is painted over it.
        if (i + 1 == figure->panel_count) {
            write_lettering(stream, layout);
        }
        write_plot(stream, &figure->panels[i], (char)('a' + i));
    }
    fputs("unset multiplot\nunset output\n", stream);
}
