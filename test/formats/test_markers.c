#include "support/unit.h"

#include "base/array.h"
#include "formats/markers.h"

#include <stdlib.h>
#include <string.h>

static Error error;

static void assert_marker(const Marker *marker, double start_s, double end_s, const char *text) {
    assert_near(marker->start_s, start_s, 1e-6);
    assert_near(marker->end_s, end_s, 1e-6);
    assert_string_equal(marker->text, text);
}

TEST(the_marker_file_is_named_after_the_capture) {
    static const char *const CASES[][2] = {{"hold.wav", "hold.labels.txt"},
                                           {"a.b/hold", "a.b/hold.labels.txt"},
                                           {"day.1.csv", "day.1.labels.txt"},
                                           {"a/.wav", "a/.wav.labels.txt"}};
    char path[20];
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_true(markers_path(CASES[i][0], path, sizeof path));
        assert_string_equal(path, CASES[i][1]);
    }
    assert_false(markers_path("123456789.wav", path, sizeof path));
}

TEST(saved_markers_come_back_in_order_and_on_one_line_each) {
    const char *capture = scratch_path("saved.wav");
    MarkerList markers;
    assert_true(markers_load(capture, &markers, &error));
    assert_int_equal(markers.count, 0);
    Marker saved[] = {{61.25, 61.25, "a\tb\nc µ"}, {30, 90.5, MARKER_BREATH_HOLD}, {95, 95, "12"}};
    assert_true(markers_save(capture, &(MarkerList){saved, .count = 3}, &error));
    assert_true(markers_load(capture, &markers, &error));
    assert_int_equal(markers.count, 3);
    assert_marker(&markers.items[0], 30, 90.5, MARKER_BREATH_HOLD);
    assert_marker(&markers.items[1], 61.25, 61.25, "a b c µ");
    assert_marker(&markers.items[2], 95, 95, "12");
    free(markers.items);
}

#define BYTES(text)                                                                                \
    { text, sizeof(text) - 1 }

typedef struct {
    const char *bytes;
    size_t size;
} Bytes;

TEST(audacity_and_text_editors_all_give_the_same_label) {
    static const Bytes FILES[] = {
        BYTES("1.500000\t2.000000\tµ\n\\\t100.000000\t2000.000000\n"),
        BYTES("1,500000\t2,000000\tµ\r\n\r\n"),
        BYTES("\xEF\xBB\xBF# notes\r1.5\t2\tµ\r"),
        BYTES("  2    1.5    µ  "),
        BYTES("1.5\t2\t\xB5\n"),
        BYTES("Start,End,Label\n1.5,2,\"µ\"\n,,\n"),
        BYTES("1,5;2;µ"),
        BYTES("0:01.5\t0:02\tµ"),
        BYTES("\x31\0.\0\x35\0\t\0\x32\0\t\0\xB5\0"),
        BYTES("\xFF\xFE\x31\0.\0\x35\0\t\0\x32\0\t\0\xB5\0\r\0\n\0"),
        BYTES("\xFE\xFF\0\x31\0.\0\x35\0\t\0\x32\0\t\0\xB5"),
    };
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        MarkerList markers;
        assert_true(markers_parse(FILES[i].bytes, FILES[i].size, "labels", &markers, &error));
        assert_int_equal(markers.count, 1);
        assert_marker(markers.items, 1.5, 2, "µ");
        assert_int_equal(markers.is_encoding_guessed, strstr(FILES[i].bytes, "\t\xB5") != NULL);
        free(markers.items);
    }
}

TEST(one_time_is_an_instant_and_the_text_may_be_missing) {
    static const char TEXT[] = "3\tcough\n4\t5\t\n";
    MarkerList markers;
    assert_true(markers_parse(TEXT, strlen(TEXT), "labels", &markers, &error));
    assert_marker(&markers.items[0], 3, 3, "cough");
    assert_marker(&markers.items[1], 4, 5, "");
    free(markers.items);
}

TEST(what_is_no_label_is_refused_with_its_line) {
    static const char *const FILES[] = {"1\t2\ta\r\nhold\n", "\nnan\t2\ta", "\n1e99\t2\ta",
                                        "\n1:3x\t2:00\ta"};
    MarkerList markers;
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        assert_false(markers_parse(FILES[i], strlen(FILES[i]), "labels", &markers, &error));
        assert_non_null(strstr(error.message, "line 2 of labels"));
        assert_null(markers.items);
    }
    assert_false(markers_parse("1\t2\ta\0\n3\t4\tb", 12, "labels", &markers, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_marker_file_is_named_after_the_capture),
        cmocka_unit_test(saved_markers_come_back_in_order_and_on_one_line_each),
        cmocka_unit_test(audacity_and_text_editors_all_give_the_same_label),
        cmocka_unit_test(one_time_is_an_instant_and_the_text_may_be_missing),
        cmocka_unit_test(what_is_no_label_is_refused_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
