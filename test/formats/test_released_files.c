// Files that a released version wrote must open for good. Run from the project's top folder.
#include "support/unit.h"

#include "formats/file.h"
#include "formats/markers.h"

#include <stdlib.h>

#define SAMPLE "test/samples/recording-v1.wav"

static Error error;

// It holds two sines, in volts, with a gap from frame 4348 to 5000.
TEST(a_version_1_recording_opens) {
    enum { FRAMES = 6500 };
    static float frames[FRAMES + 1][2];
    Source *source = file_open(SAMPLE, &(FileOptions){0}, &error);
    assert_non_null(source);
    const SourceInfo *info = &source->info;
    assert_near(info->rate_hz, 1e9 / 460000, 0);
    assert_true(info->signal == SIGNAL_MODULATED && info->is_simulated);
    assert_true(info->carriers_hz[0] == 700 && info->carriers_hz[1] == 430);
    assert_true(info->channels[1].rail_low == -5 && info->channels[1].rail_high == 5);
    assert_string_equal(info->channels[1].unit, "V");
    size_t count = 0;
    assert_true(source_read_fully(source, frames[0], FRAMES + 1, &count, &error));
    assert_int_equal(count, FRAMES);
    for (size_t i = 0; i < count; i++) {
        double turn = 2 * M_PI * (double)i / info->rate_hz;
        if (i >= 4348 && i < 5000) {
            assert_true(isnan(frames[i][0]) && isnan(frames[i][1]));
        } else {
            assert_near(frames[i][0], 2 + 0.25 * sin(700 * turn), 1e-6);
            assert_near(frames[i][1], 1 + 0.5 * sin(430 * turn), 1e-6);
        }
    }
    source_close(source);
}

TEST(its_markers_open) {
    MarkerList markers;
    assert_true(markers_load(SAMPLE, &markers, &error));
    assert_int_equal(markers.count, 2);
    assert_true(markers.items[0].start_s == 0.5 && markers.items[0].end_s == 1.75);
    assert_string_equal(markers.items[0].text, MARKER_BREATH_HOLD);
    free(markers.items);
}

TEST(a_table_takes_up_its_version_1_description) {
    Source *source = file_open("test/samples/light-v1.csv", &(FileOptions){0}, &error);
    assert_non_null(source);
    const SourceInfo *info = &source->info;
    assert_int_equal(source->warnings.count, 0);
    assert_true(info->signal == SIGNAL_BASEBAND && info->is_simulated);
    assert_true(info->wavelengths_nm[0] == 624 && info->wavelengths_nm[1] == 940);
    assert_int_equal(info->derivation, DERIVED_BY_DEMOD);
    source_close(source);
}

// It is the first 100 frames of the sample recording.
TEST(a_version_1_conversion_to_matlab_opens) {
    float frames[101][2];
    Source *source = file_open("test/samples/converted-v1.mat", &(FileOptions){0}, &error);
    assert_non_null(source);
    const SourceInfo *info = &source->info;
    assert_near(info->rate_hz, 1e9 / 460000, 1e-9);
    assert_true(info->signal == SIGNAL_MODULATED && info->is_simulated);
    assert_true(info->carriers_hz[0] == 700 && info->carriers_hz[1] == 430);
    assert_true(info->channels[1].rail_high == 5);
    assert_string_equal(info->channels[1].unit, "V");
    size_t count = 0;
    assert_true(source_read_fully(source, frames[0], 101, &count, &error));
    assert_int_equal(count, 100);
    for (size_t i = 0; i < count; i++) {
        assert_near(frames[i][1], 1 + 0.5 * sin(2 * M_PI * 430 * (double)i / info->rate_hz), 1e-6);
    }
    source_close(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_version_1_recording_opens),
        cmocka_unit_test(its_markers_open),
        cmocka_unit_test(a_table_takes_up_its_version_1_description),
        cmocka_unit_test(a_version_1_conversion_to_matlab_opens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
