#include "base/array.h"
#include "base/random.h"
#include "base/text.h"
#include "output/figure/layout.h"
#include "output/figure/lettering.h"
#include "output/figure/looks.h"
#include "support/unit.h"

#include <stdlib.h>
#include <string.h>

static const Axis VOLTS = {"Red", "V", .low = NAN, .high = NAN};

TEST(sizes_are_read_in_each_unit) {
    static const struct {
        const char *text;
        double width_pt, height_pt;
    } CASES[] = {{"6x4in", 432, 288},    {"6inx4in", 432, 288}, {"25.4x12.7cm", 720, 360},
                 {"127mm", 360, 0},      {"column", 240.94, 0}, {"page", 481.89, 0},
                 {"480x360px", 360, 270}};
    PageSize size;
    Error error;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_true(page_size_parse(CASES[i].text, &size, &error));
        assert_near(size.width_pt, CASES[i].width_pt, 0.01);
        assert_near(size.height_pt, CASES[i].height_pt, 0.01);
    }
    static const char *const WRONG[] = {"",      "x",       "0x10", "800x",   "800x0", "6inx4cm",
                                        "85x60", "1e9x1e9", "nan",  "-5x5in", "3mm",   "9000x9000"};
    for (size_t i = 0; i < COUNT_OF(WRONG); i++) {
        assert_false(page_size_parse(WRONG[i], &size, &error));
        assert_true(error.is_usage);
    }
}

TEST(a_unit_takes_the_prefix_that_keeps_numbers_short) {
    Axis counts = {"Red", "a.u.", .low = NAN, .high = NAN};
    Axis time = {"Time", "s", .low = 0, .high = 28800};
    assert_string_equal(scale_fit(&VOLTS, 0, 5, 10, false).unit, "(V)");
    assert_string_equal(scale_fit(&VOLTS, -0.004, 0.003, 10, false).unit, "(mV)");
    assert_near(scale_fit(&VOLTS, -0.004, 0.003, 10, false).factor, 1000, 1e-9);
    assert_string_equal(scale_fit(&VOLTS, 0, 5e-5, 10, false).unit, "(µV)");
    assert_string_equal(scale_fit(&VOLTS, 0, 3e37, 10, false).unit, "(10³⁶ V)");
    assert_string_equal(scale_fit(&counts, 118000, 131000, 10, false).unit, "(10³ a.u.)");
    assert_string_equal(scale_fit(&time, NAN, NAN, 30, true).unit, "(s)");
}

TEST(any_data_gets_a_range_around_it_and_at_least_two_ticks) {
    Random random = {3};
    for (int i = 0; i < 5000; i++) {
        double low = random_normal(&random) * pow(10, random_uniform(&random, -40, 37));
        double high = low + (i % 10 != 0) * fabs(low) * pow(10, random_uniform(&random, -9, 1));
        Scale scale = scale_fit(&VOLTS, low, high, random_uniform(&random, 3, 40), i % 2);
        assert_between(scale_share(&scale, low), 0.01, 0.99);
        assert_between(scale_share(&scale, high), 0.01, 0.99);
        assert_between(floor(scale.high / scale.step) - ceil(scale.low / scale.step), 1, 10);
    }
    Scale empty = scale_fit(&VOLTS, NAN, NAN, 10, false);
    assert_true(empty.high > empty.low);
}

TEST(text_is_broken_between_words_and_never_inside_a_character) {
    char line[FIGURE_TEXT_SIZE];
    assert_string_equal(lettering_take_line("one two three", 5, line, sizeof line), "three");
    assert_string_equal(line, "one two");
    assert_string_equal(lettering_take_line("a\tb\nc", 50, line, sizeof line), "c");
    assert_string_equal(line, "a b");
    assert_string_equal(lettering_take_line("ééé", 0.1, line, sizeof line), "éé");
    assert_string_equal(lettering_take_line("ééé", 50, line, 4), "éé");
    lettering_shorten("éééééééééé", 3.1, line, sizeof line);
    assert_string_equal(line, "ééé…");
}

static Figure *crowded_figure(void) {
    Figure *figure = calloc(1, sizeof *figure);
    figure->time = (Span){0, 100};
    text_copy(figure->title, sizeof figure->title,
              "A title that is too long for one column's line");
    figure_footnote(figure, "A footnote, which is too long for a single line of one column too.");
    text_copy(figure->shades[SHADE_BAD].name, FIGURE_TEXT_SIZE, "movement or no pulse");
    figure_shade(figure, SHADE_BAD, (Span){10, 20});
    for (int i = 0; i < 6; i++) {
        assert_true(array_push(&figure->marks, (Marker){20 * i, 20 * i, "a mark's text"}));
    }
    for (int i = 0; i < 3; i++) {
        Panel *panel = figure_add_panel(figure, i < 2 ? PANEL_TIME : PANEL_SQUARE, 8);
        axis_name(&panel->y, "Level", "V");
        panel_remark(panel, "a remark");
        for (int j = 0; j < 2; j++) {
            Trace *trace = panel_add_trace(panel, STROKE_THIN, INK_RED, "a trace's long name");
            figure_add_point(figure, trace, 0, -1234);
            figure_add_point(figure, trace, 100, 1);
        }
    }
    return figure;
}

static Box label_box(const Layout *layout, const Label *label) {
    double em = layout->type_pt * type_share(label->style);
    double width = lettering_width_em(label->text) * em;
    Point at = label->at;
    if (label->style == TYPE_TURNED) {
        return (Box){at.x - em / 2, at.y - width / 2, at.x + em / 2, at.y + width / 2};
    }
    at.x -= label->is_centred ? width / 2 : 0;
    return (Box){at.x, at.y - em / 2, at.x + width, at.y + em / 2};
}

static bool meet(Box a, Box b) {
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

TEST(no_text_lies_over_data_or_other_text_or_off_the_page) {
    static const char *const SIZES[] = {"60mm",    "column",  "127mm", "page",
                                        "16x14cm", "900x900", "50cm"};
    Figure *figure = crowded_figure();
    for (size_t s = 0; s < COUNT_OF(SIZES); s++) {
        PageSize size;
        Layout layout;
        Error error;
        assert_true(page_size_parse(SIZES[s], &size, &error));
        assert_true(layout_figure(figure, size, &layout, &error));
        assert_between(layout.type_pt, 6, 30);
        assert_true(layout.labels.count > 20);
        for (size_t i = 0; i < layout.labels.count; i++) {
            Box box = label_box(&layout, &layout.labels.items[i]);
            assert_true(box.left >= 0 && box.right <= layout.width_pt);
            assert_true(box.top >= 0 && box.bottom <= layout.height_pt);
            for (size_t j = 0; j < figure->panel_count; j++) {
                assert_false(meet(box, layout.frames[j].box));
            }
            for (size_t j = 0; j < i; j++) {
                assert_false(meet(box, label_box(&layout, &layout.labels.items[j])));
            }
        }
        layout_free(&layout);
    }
    figure_destroy(figure);
}

TEST(a_mark_never_crosses_a_label_and_still_runs_through_every_panel) {
    Random random = {7};
    for (int round = 0; round < 50; round++) {
        Figure *figure = crowded_figure();
        for (int i = 0; i < 6; i++) {
            Panel *panel = &figure->panels[i % 2];
            Point at = {random_uniform(&random, 0, 100), random_uniform(&random, 0.3, 0.7)};
            panel->traces[0].points.items[0].y = panel->traces[1].points.items[0].y = 1;
            panel->y.low = 0;
            panel_call_out(panel, at, true, "nadir at 116 s");
        }
        Layout layout;
        assert_true(layout_figure(figure, page_default_size(), &layout, &(Error){0}));
        double drawn_pt = 0;
        for (size_t i = 0; i < layout.rules.count; i++) {
            const Rule *rule = &layout.rules.items[i];
            double x = frame_place(&layout.frames[rule->frame], (Point){rule->time_s, 0}).x;
            for (size_t j = 0; j < layout.labels.count; j++) {
                assert_false(meet((Box){x - 0.5, rule->top, x + 0.5, rule->bottom},
                                  label_box(&layout, &layout.labels.items[j])));
            }
            drawn_pt += rule->bottom - rule->top;
        }
        double whole_pt = 0;
        for (size_t i = 0; i < 2; i++) {
            Box box = layout.frames[i].box;
            whole_pt += (double)figure->marks.count * (box.bottom - box.top);
        }
        assert_between(drawn_pt / whole_pt, 0.7, 0.999);
        layout_free(&layout);
        figure_destroy(figure);
    }
}

// The grey that a printer makes of "#RRGGBB", from 0 to 1, by the weights of ITU-R BT.601.
static double grey_of(const char *colour) {
    long rgb = strtol(colour + 1, NULL, 16);
    return (0.299 * (rgb >> 16) + 0.587 * (rgb >> 8 & 255) + 0.114 * (rgb & 255)) / 255;
}

TEST(nothing_is_told_by_hue_alone) {
    assert_true(grey_of(INK_COLOURS[INK_RED]) - grey_of(INK_COLOURS[INK_IR]) > 0.35);
    assert_true(trace_stroke_size(&(Trace){.ink = INK_IR}).width_pt >
                1.3 * trace_stroke_size(&(Trace){.ink = INK_RED}).width_pt);
    assert_true(SHADE_LOOKS[SHADE_EVENT].is_hatched != SHADE_LOOKS[SHADE_BAD].is_hatched);
    double event =
        1 - SHADE_LOOKS[SHADE_EVENT].opacity * (1 - grey_of(SHADE_LOOKS[SHADE_EVENT].colour));
    assert_between(event, 0.85, 0.94);
    for (Ink ink = 0; ink < INK_COUNT; ink++) {
        assert_true(event - grey_of(INK_COLOURS[ink]) > 0.15);
    }
}

TEST(shades_are_cut_to_the_figure_and_joined_in_any_order) {
    Figure *figure = crowded_figure();
    assert_true(figure_shade(figure, SHADE_BAD, (Span){90, 500}));
    assert_true(figure_shade(figure, SHADE_BAD, (Span){-5, 12}));
    assert_true(figure_shade(figure, SHADE_BAD, (Span){50, 50.001}));
    assert_false(figure_shade(figure, SHADE_BAD, (Span){101, 102}));
    const SpanList *spans = &figure->shades[SHADE_BAD].spans;
    const Span wanted[] = {{0, 20}, {50, 50.2}, {90, 100}};
    assert_int_equal(spans->count, COUNT_OF(wanted));
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        assert_near(spans->items[i].start_s, wanted[i].start_s, 1e-9);
        assert_near(spans->items[i].end_s, wanted[i].end_s, 1e-9);
    }
    figure_destroy(figure);
}

TEST(thinning_a_cloud_keeps_its_outlier) {
    Figure *figure = crowded_figure();
    Trace *cloud = panel_add_trace(&figure->panels[2], STROKE_SPECKS, INK_IR, "");
    Random random = {5};
    for (int i = 0; i < 50000; i++) {
        figure_add_point(figure, cloud, random_normal(&random),
                         i == 40000 ? 8 : random_normal(&random));
    }
    figure_thin_marks(figure, cloud);
    assert_between(cloud->points.count, 500, 1000);
    assert_near(bounds_widen(NO_BOUNDS, &cloud->points).high.y, 8, 0);
    figure_destroy(figure);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_are_read_in_each_unit),
        cmocka_unit_test(a_unit_takes_the_prefix_that_keeps_numbers_short),
        cmocka_unit_test(any_data_gets_a_range_around_it_and_at_least_two_ticks),
        cmocka_unit_test(text_is_broken_between_words_and_never_inside_a_character),
        cmocka_unit_test(no_text_lies_over_data_or_other_text_or_off_the_page),
        cmocka_unit_test(a_mark_never_crosses_a_label_and_still_runs_through_every_panel),
        cmocka_unit_test(nothing_is_told_by_hue_alone),
        cmocka_unit_test(shades_are_cut_to_the_figure_and_joined_in_any_order),
        cmocka_unit_test(thinning_a_cloud_keeps_its_outlier),
    };
    return cmocka_run_group_tests_name("figure layout", tests, NULL, NULL);
}
