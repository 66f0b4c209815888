#include "support/unit.h"

#include "base/array.h"
#include "base/random.h"
#include "formats/audio/audio_file.h"

#include <fcntl.h>
#include <sndfile.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FRAMES = 50000, RATE_HZ = 8000 };

static float written[2 * FRAMES], frames[2 * (FRAMES + 1)];
static Error error;
static bool is_audio;

// Noise that eight bits hold exactly.
static int make_samples(void **state) {
    (void)state;
    Random random = {3};
    for (size_t i = 0; i < COUNT_OF(written); i++) {
        written[i] = (float)((int)(random_bits(&random) % 256) - 128) / 128;
    }
    return 0;
}

static const char *write_file(int format, const char *comment) {
    const char *path = scratch_path("audio");
    SF_INFO header = {.samplerate = RATE_HZ, .channels = 2, .format = format};
    SNDFILE *file = sf_open(path, SFM_WRITE, &header);
    assert_non_null(file);
    sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    if (comment != NULL) {
        sf_set_string(file, SF_STR_COMMENT, comment);
    }
    assert_int_equal(sf_writef_float(file, written, FRAMES), FRAMES);
    sf_close(file);
    return path;
}

static Source *open_file(const char *path) {
    int descriptor = open(path, O_RDONLY);
    Source *source = audio_file_open(descriptor, path, &is_audio, &error);
    if (source == NULL) {
        assert_int_equal(close(descriptor), 0);
    }
    return source;
}

static void assert_reads_as_written(Source *source, size_t first) {
    size_t count = 0;
    assert_true(source_seek(source, (int64_t)first, &error));
    assert_true(source_read_fully(source, frames, FRAMES + 1, &count, &error));
    assert_int_equal(first + count, source->info.frame_count);
    assert_memory_equal(frames, written + 2 * first, 2 * count * sizeof *frames);
}

static const struct {
    int format;
    const char *name;
    double rail_high;
} FORMATS[] = {
    {SF_FORMAT_WAV | SF_FORMAT_PCM_U8, "WAV, 8-bit", 127.0 / 128},
    {SF_FORMAT_WAV | SF_FORMAT_PCM_16, "WAV, 16-bit", 32767.0 / 32768},
    {SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, "WAV, 24-bit", 8388607.0 / 8388608},
    {SF_FORMAT_RF64 | SF_FORMAT_FLOAT, "RF64, 32-bit float", NAN},
    {SF_FORMAT_W64 | SF_FORMAT_DOUBLE, "W64, 64-bit float", NAN},
    {SF_FORMAT_AIFF | SF_FORMAT_PCM_16, "AIFF, 16-bit", 32767.0 / 32768},
    {SF_FORMAT_AU | SF_FORMAT_PCM_16, "AU, 16-bit", 32767.0 / 32768},
    {SF_FORMAT_FLAC | SF_FORMAT_PCM_16, "FLAC, 16-bit", 32767.0 / 32768},
};

TEST(each_format_is_named_and_read_exactly_from_anywhere) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        Source *source = open_file(write_file(FORMATS[i].format, NULL));
        assert_string_equal(source->info.format, FORMATS[i].name);
        assert_near(source->info.rate_hz, RATE_HZ, 0);
        assert_int_equal(source->info.frame_count, FRAMES);
        assert_memory_equal(&source->info.channels[1].rail_high, &FORMATS[i].rail_high,
                            sizeof(double));
        assert_reads_as_written(source, 31234);
        assert_reads_as_written(source, FRAMES);
        assert_reads_as_written(source, 0);
        assert_int_equal(source->warnings.count, 0);
        source_close(source);
    }
}

TEST(a_cut_file_warns_when_it_is_opened_and_reads_as_far_as_it_goes) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        const char *path = write_file(FORMATS[i].format, NULL);
        struct stat status;
        assert_true(stat(path, &status) == 0 && truncate(path, status.st_size / 2 + 1) == 0);
        Source *source = open_file(path);
        assert_true(warnings_have(&source->warnings, WARNING_TRUNCATED));
        assert_in_range(source->info.frame_count, FRAMES / 2 - 4096, FRAMES / 2 + 100);
        assert_reads_as_written(source, 10000);
        assert_reads_as_written(source, 0);
        assert_int_equal(source->warnings.count, 1);
        source_close(source);
    }
}

// Overwrites part of the 44-byte header of a 16-bit WAV file.
static const char *patched_wav(off_t place, const char *bytes, size_t size) {
    const char *path = write_file(SF_FORMAT_WAV | SF_FORMAT_PCM_16, NULL);
    int descriptor = open(path, O_WRONLY);
    assert_int_equal(pwrite(descriptor, bytes, size, place), size);
    close(descriptor);
    return path;
}

TEST(the_length_that_a_pipe_leaves_unknown_is_no_cut) {
    Source *source = open_file(patched_wav(4, "\xFF\xFF\xFF\xFF", 4));
    assert_int_equal(source->warnings.count, 0);
    source_close(source);
}

TEST(a_file_whose_writer_died_before_stating_its_length_is_read_with_a_warning) {
    const char *path = patched_wav(4, "\x24\0\0\0", 4);
    int descriptor = open(path, O_WRONLY);
    assert_int_equal(pwrite(descriptor, "\0\0\0\0", 4, 40), 4);
    close(descriptor);
    Source *source = open_file(path);
    assert_int_equal(source->info.frame_count, FRAMES);
    assert_true(warnings_have(&source->warnings, WARNING_TRUNCATED));
    assert_reads_as_written(source, 0);
    source_close(source);
}

TEST(absurd_headers_are_refused_as_broken_audio) {
    assert_null(open_file(patched_wav(22, "\x00\x02", 2)));
    assert_true(is_audio && strstr(error.message, "512 channels") != NULL);
    assert_null(open_file(patched_wav(22, "\0\0", 2)));
    assert_true(is_audio);
    assert_null(open_file(patched_wav(24, "\0\0\0\0", 4)));
    assert_true(is_audio);
    assert_null(open_file(scratch_file("stub", "RIFF\x24\x10\0\0WAVEfmt ", 16)));
    assert_true(is_audio && strstr(error.message, "cut off") != NULL);
}

// In libsndfile 1.2 the last length in this list leads back to its first entry, without end.
TEST(a_header_that_leads_in_a_circle_is_refused_and_the_next_file_opens) {
    static const char CIRCLE[] =
        "RIFF\0\1\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x40\x1F\0\0\x80\x3E\0\0\2\0\x10\0"
        "LIST\x20\0\0\0INFOabcd\0\0\0\0abcd\xF0\xFF\xFF\xFF................................";
    const char *whole = write_file(SF_FORMAT_WAV | SF_FORMAT_PCM_16, NULL);
    assert_null(open_file(scratch_file("circle", CIRCLE, sizeof CIRCLE)));
    assert_true(is_audio);
    Source *source = open_file(whole);
    assert_non_null(source);
    source_close(source);
}

TEST(text_is_not_audio_even_where_it_starts_like_mpeg) {
    assert_null(open_file(scratch_file("table", "\xFF\xFEt\0,\0r\0e\0d\0\n\0", 14)));
    assert_false(is_audio);
    assert_null(open_file(scratch_file("table", "time,red\n0,1\n1,2\n", 17)));
    assert_false(is_audio);
}

TEST(a_matlab_file_is_not_audio) {
    assert_null(open_file(write_file(SF_FORMAT_MAT4 | SF_FORMAT_DOUBLE, NULL)));
    assert_false(is_audio);
    assert_null(open_file(write_file(SF_FORMAT_MAT5 | SF_FORMAT_DOUBLE, NULL)));
    assert_false(is_audio);
}

TEST(infinities_are_missing_samples) {
    float kept = written[5];
    written[5] = -INFINITY;
    Source *source = open_file(write_file(SF_FORMAT_WAV | SF_FORMAT_FLOAT, NULL));
    written[5] = kept;
    size_t count = 0;
    assert_true(source_read_fully(source, frames, 10, &count, &error));
    assert_true(frames[4] == written[4] && isnan(frames[5]));
    source_close(source);
}

TEST(a_newer_or_damaged_recording_is_refused) {
    int format = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
    assert_null(open_file(write_file(format, "{\"pulselock_recording\":2}")));
    assert_non_null(strstr(error.message, "version 2, which is newer"));
    assert_null(open_file(write_file(format, "{\"pulselock_recording\":1,\"rate_hz\":80")));
    assert_non_null(strstr(error.message, "damaged"));
}

TEST(a_recording_that_an_editor_has_resampled_takes_the_new_rate) {
    Source *source = open_file(write_file(
        SF_FORMAT_WAV | SF_FORMAT_PCM_16,
        "{\"pulselock_recording\":1,\"rate_hz\":21739.13,\"full_scale\":8,\"signal\":\"modulated\","
        "\"carriers_hz\":[700,430],\"slots\":\"\",\"simulated\":false,\"channels\":[{}]}"));
    size_t count = 0;
    assert_true(source_read_fully(source, frames, 1, &count, &error));
    assert_near(frames[1], 8 * written[1], 0);
    assert_near(source->info.rate_hz, RATE_HZ, 0);
    assert_near(source->info.carriers_hz[1], 430, 0);
    source_close(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_is_named_and_read_exactly_from_anywhere),
        cmocka_unit_test(a_cut_file_warns_when_it_is_opened_and_reads_as_far_as_it_goes),
        cmocka_unit_test(the_length_that_a_pipe_leaves_unknown_is_no_cut),
        cmocka_unit_test(a_file_whose_writer_died_before_stating_its_length_is_read_with_a_warning),
        cmocka_unit_test(absurd_headers_are_refused_as_broken_audio),
        cmocka_unit_test(text_is_not_audio_even_where_it_starts_like_mpeg),
        cmocka_unit_test(a_matlab_file_is_not_audio),
        cmocka_unit_test(infinities_are_missing_samples),
        cmocka_unit_test(a_newer_or_damaged_recording_is_refused),
        cmocka_unit_test(a_recording_that_an_editor_has_resampled_takes_the_new_rate),
        cmocka_unit_test(a_header_that_leads_in_a_circle_is_refused_and_the_next_file_opens),
    };
    return cmocka_run_group_tests(tests, make_samples, NULL);
}
