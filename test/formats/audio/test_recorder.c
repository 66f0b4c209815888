#include "support/unit.h"

#include "base/array.h"
#include "base/random.h"
#include "formats/audio/audio_file.h"
#include "formats/audio/recorder.h"
#include "formats/audio/sound_file.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FRAMES = 40000, CHANNELS = 3 };

static Source bench;
static float written[FRAMES * CHANNELS];
static Error error;

static const SourceInfo *describe_bench(double rail) {
    source_init(&bench, NULL, CHANNELS);
    bench.info.rate_hz = 1e9 / 46000;
    for (size_t i = 0; i < CHANNELS; i++) {
        bench.info.channels[i].rail_low = -rail;
        bench.info.channels[i].rail_high = rail;
    }
    return &bench.info;
}

// Noise of this height, with zeros of both signs and thousands of gaps.
static void make_samples(double height) {
    Random random = {7};
    for (size_t i = 0; i < COUNT_OF(written); i++) {
        static const float SPECIAL[] = {NAN, 0.0F, -0.0F};
        size_t pick = random_bits(&random) % 30;
        written[i] = pick < 3 ? SPECIAL[pick] : (float)random_uniform(&random, -height, height);
    }
}

static void record(const char *path, const SourceInfo *info, size_t count) {
    Recorder *recorder = recorder_create(path, info, true, &error);
    assert_non_null(recorder);
    for (size_t done = 0; done < count; done += 1000) {
        assert_true(recorder_write(recorder, written + done * info->channel_count,
                                   size_min(1000, count - done), &error));
    }
    assert_true(recorder_close(recorder, &error));
}

static Source *open_recording(const char *path) {
    bool is_audio = false;
    Source *source = audio_file_open(open(path, O_RDONLY), path, &is_audio, &error);
    assert_non_null(source);
    assert_int_equal(source->warnings.count, 0);
    return source;
}

// Returns how many frames there are.
static size_t assert_holds_what_was_written(const char *path) {
    static float frames[COUNT_OF(written) + CHANNELS];
    Source *source = open_recording(path);
    size_t count = 0;
    assert_true(source_read_fully(source, frames, FRAMES + 1, &count, &error));
    assert_int_equal(count, source->info.frame_count);
    for (size_t i = 0; i < count * CHANNELS; i++) {
        assert_true(frames[i] == written[i] || (isnan(frames[i]) && isnan(written[i])));
    }
    source_close(source);
    return count;
}

// The largest sample that an audio program sees; NaN if there is a NaN.
static double stored_peak(const char *path) {
    SF_INFO header = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &header);
    double peak = 0;
    for (float frame[CHANNELS]; sf_readf_float(file, frame, 1) == 1 && !isnan(peak);) {
        peak = fabsf(frame[0]) <= peak ? peak : fabsf(frame[0]);
    }
    sf_close(file);
    return peak;
}

TEST(volts_and_gaps_come_back_exactly) {
    const char *path = scratch_path("volts.wav");
    make_samples(10);
    record(path, describe_bench(10), FRAMES);
    assert_int_equal(assert_holds_what_was_written(path), FRAMES);
    assert_near(stored_peak(path), 10.0 / 16, 0.001);
}

TEST(the_description_comes_back) {
    const char *path = scratch_path("described.wav");
    describe_bench(5);
    SourceInfo *info = &bench.info;
    info->channels[1] = (Channel){"IR \"µ\"", "V", 0, 4.096};
    info->channels[2] = (Channel){"ch3", "", NAN, NAN};
    info->signal = SIGNAL_MULTIPLEXED;
    info->carriers_hz[0] = 512.3;
    strcpy(info->slots, "8,2,5,900");
    info->is_simulated = true;
    record(path, info, 10);
    Source *source = open_recording(path);
    assert_true(source->info.rate_hz == info->rate_hz);
    assert_int_equal(source->info.signal, SIGNAL_MULTIPLEXED);
    assert_memory_equal(source->info.carriers_hz, info->carriers_hz, sizeof info->carriers_hz);
    assert_string_equal(source->info.slots, "8,2,5,900");
    assert_true(source->info.is_simulated);
    assert_memory_equal(source->info.channels, info->channels, CHANNELS * sizeof(Channel));
    source_close(source);
}

TEST(the_most_channels_with_the_longest_names_fit) {
    const char *path = scratch_path("wide.wav");
    source_init(&bench, NULL, SOURCE_MOST_CHANNELS);
    bench.info.rate_hz = 0.25;
    for (size_t i = 0; i < SOURCE_MOST_CHANNELS; i++) {
        snprintf(bench.info.channels[i].name, sizeof bench.info.channels[i].name, "%063zu", i);
        strcpy(bench.info.channels[i].unit, "V");
    }
    record(path, &bench.info, 10);
    Source *source = open_recording(path);
    assert_true(source->info.rate_hz == 0.25);
    assert_string_equal(source->info.channels[SOURCE_MOST_CHANNELS - 1].unit, "V");
    source_close(source);
}

TEST(counts_of_unknown_range_stay_exact_and_unclipped_as_they_grow) {
    const char *path = scratch_path("counts.wav");
    make_samples(1);
    for (size_t i = 0; i < COUNT_OF(written); i++) {
        written[i] *= (float)pow(4e9, (double)i / (FRAMES * CHANNELS));
    }
    record(path, describe_bench(NAN), FRAMES);
    assert_int_equal(assert_holds_what_was_written(path), FRAMES);
    assert_between(stored_peak(path), 0.2, 1);
}

TEST(a_killed_recorder_loses_nothing) {
    const char *path = scratch_path("killed.wav");
    make_samples(5);
    pid_t child = fork();
    if (child == 0) {
        Recorder *recorder = recorder_create(path, describe_bench(NAN), false, &error);
        recorder_write(recorder, written, 12345, &error);
        raise(SIGKILL);
    }
    assert_int_equal(waitpid(child, NULL, 0), child);
    assert_int_equal(assert_holds_what_was_written(path), 12345);
}

TEST(a_full_disk_is_named_and_leaves_whole_frames) {
    const char *path = scratch_path("full.wav");
    make_samples(5);
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){100003, usual.rlim_max});
    Recorder *recorder = recorder_create(path, describe_bench(5), false, &error);
    bool is_written = recorder_write(recorder, written, FRAMES, &error);
    bool is_closed = recorder_close(recorder, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(is_written || is_closed);
    assert_non_null(strstr(error.message, "free some space"));
    assert_in_range(assert_holds_what_was_written(path), 99000 / 12, 100003 / 12);
}

TEST(an_existing_file_is_spared_until_forced_or_complete) {
    const char *path = scratch_path("spared.wav");
    make_samples(5);
    record(path, describe_bench(5), 100);
    assert_null(recorder_create(path, &bench.info, false, &error));
    assert_non_null(strstr(error.message, "--force"));
    Recorder *recorder = recorder_create_whole(path, describe_bench(NAN), &error);
    assert_true(recorder_write(recorder, written, 200, &error));
    recorder_abandon(recorder);
    assert_int_equal(assert_holds_what_was_written(path), 100);
    recorder = recorder_create_whole(path, &bench.info, &error);
    assert_true(recorder_write(recorder, written, 200, &error));
    assert_true(recorder_close(recorder, &error));
    assert_int_equal(assert_holds_what_was_written(path), 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(volts_and_gaps_come_back_exactly),
        cmocka_unit_test(the_description_comes_back),
        cmocka_unit_test(the_most_channels_with_the_longest_names_fit),
        cmocka_unit_test(counts_of_unknown_range_stay_exact_and_unclipped_as_they_grow),
        cmocka_unit_test(a_killed_recorder_loses_nothing),
        cmocka_unit_test(a_full_disk_is_named_and_leaves_whole_frames),
        cmocka_unit_test(an_existing_file_is_spared_until_forced_or_complete),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
