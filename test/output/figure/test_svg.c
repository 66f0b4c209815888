// The SVG of a figure, read back as text.
#include "base/text.h"
#include "output/figure/render.h"
#include "support/unit.h"

#include <stdlib.h>
#include <string.h>

static Figure *one_panel(void) {
    Figure *figure = calloc(1, sizeof *figure);
    figure->time = (Span){0, 10};
    Panel *panel = figure_add_panel(figure, PANEL_TIME, 10);
    panel->y = (Axis){"Level", "V", .low = -200, .high = 200};
    return figure;
}

// Destroys the figure.
static char *svg_of(Figure *figure) {
    PageSize size = page_default_size();
    FileContent svg;
    assert_true(figure_render(figure, &size, FORMAT_SVG, "f.svg", &svg, &(Error){0}));
    assert_true(size.height_pt > 100);
    figure_destroy(figure);
    return svg.bytes;
}

// The value of the first such attribute in the tag that holds the text.
static double attribute(const char *svg, const char *text, const char *name) {
    const char *tag = strstr(svg, text);
    assert_non_null(tag);
    while (*tag != '<') {
        tag--;
    }
    return strtod(strstr(tag, name) + strlen(name) + 2, NULL);
}

TEST(a_point_lies_where_the_numbers_of_the_axes_say_and_a_gap_breaks_the_line) {
    Figure *figure = one_panel();
    Trace *trace = panel_add_trace(&figure->panels[0], STROKE_THIN, INK_RED, "");
    const Point points[] = {{2, -100}, {4, 100}, {5, NAN}, {6, 1e30}, {8, 200}};
    for (size_t i = 0; i < 5; i++) {
        figure_add_point(figure, trace, points[i].x, points[i].y);
    }
    char *svg = svg_of(figure);
    double at[8];
    char *next = strstr(strstr(svg, "clip-path="), " d=\"") + 4;
    for (size_t i = 0; i < 8; i++) {
        assert_int_equal(*next, "M L M L "[i]);
        at[i] = strtod(next + 1, &next);
    }
    assert_near(at[6], attribute(svg, ">8<", " x"), 0.011);
    assert_near(at[2], attribute(svg, ">4<", " x"), 0.011);
    // A number's baseline lies a little under its tick.
    double drop = attribute(svg, ">−100<", " y") - at[1];
    assert_between(drop, 2, 4);
    assert_near(at[3], attribute(svg, ">100<", " y") - drop, 0.021);
    assert_near(at[7], attribute(svg, ">200<", " y") - drop, 0.021);
    assert_between(at[5], -1e4, 0);
    free(svg);
}

TEST(text_stays_text) {
    Figure *figure = one_panel();
    text_copy(figure->title, sizeof figure->title, "<b>&amp; ]]> \xff\xEF\xBF\xBF\x01.");
    char *svg = svg_of(figure);
    assert_non_null(strstr(svg, ">&#60;b&#62;&#38;amp; ]]&#62; ?? .<"));
    free(svg);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_lies_where_the_numbers_of_the_axes_say_and_a_gap_breaks_the_line),
        cmocka_unit_test(text_stays_text),
    };
    return cmocka_run_group_tests_name("figure SVG", tests, NULL, NULL);
}
