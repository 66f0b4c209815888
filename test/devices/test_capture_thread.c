#include "support/unit.h"

#include "base/array.h"
#include "devices/capture_thread.h"
#include "devices/suspend.h"

#include <semaphore.h>
#include <string.h>

enum { FRAMES = 100000 };

// A source that numbers its frames as fast as it is read, and then ends, fails or hangs.
typedef struct {
    Source source;
    size_t delivered;
    ReadStatus ending;
    sem_t is_through, may_return, is_closed;
} Counter;

static Counter counter;
static Error error;
static _Atomic double suspended_s;

// Takes the place of the library's function.
double suspend_total_s(void) {
    return suspended_s;
}

static ReadStatus count_on(Source *source, float *frames, size_t most, size_t *count,
                           Error *cause) {
    *count = size_min(most, FRAMES - counter.delivered);
    for (size_t i = 0; i < *count; i++) {
        frames[i] = (float)counter.delivered++;
    }
    if (*count > 0) {
        return READ_MORE;
    }
    sem_post(&counter.is_through);
    if (counter.ending == READ_MORE) {
        sem_wait(&counter.may_return);
    }
    warnings_add(&source->warnings, WARNING_DROPPED, "at the very end");
    fail(cause, "unplugged");
    return counter.ending;
}

static void note_closing(Source *source) {
    (void)source;
    sem_post(&counter.is_closed);
}

static Source *start(ReadStatus ending, CaptureHabits habits) {
    static const SourceDriver DRIVER = {count_on, NULL, note_closing};
    source_init(&counter.source, &DRIVER, 1);
    counter.source.info.rate_hz = 3000;
    counter.delivered = 0;
    counter.ending = ending;
    sem_init(&counter.is_through, 0, 0);
    sem_init(&counter.may_return, 0, 0);
    sem_init(&counter.is_closed, 0, 0);
    return capture_thread_start(&counter.source, habits, &error);
}

// Checks that each frame is in its place or a gap. Returns how many were not lost.
static size_t read_all(Source *capture, bool ends_well) {
    static float frames[FRAMES + 1];
    size_t count = 0;
    assert_int_equal(source_read_fully(capture, frames, FRAMES + 1, &count, &error), ends_well);
    assert_int_equal(count, FRAMES);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        assert_true(isnan(frames[i]) || frames[i] == (float)i);
        kept += !isnan(frames[i]);
    }
    return kept;
}

static void close_capture(Source *capture) {
    source_close(capture);
    sem_post(&counter.may_return);
    sem_wait(&counter.is_closed);
}

TEST(a_stalled_reader_gets_ten_seconds_then_a_gap_then_the_failure) {
    Source *capture = start(READ_FAILED, (CaptureHabits){0});
    sem_wait(&counter.is_through);
    assert_int_equal(read_all(capture, false), 30000);
    assert_string_equal(error.message, "unplugged");
    close_capture(capture);
}

TEST(a_pipe_loses_nothing_and_its_warnings_arrive) {
    Source *capture = start(READ_END, (CaptureHabits){.can_wait = true});
    assert_int_equal(read_all(capture, true), FRAMES);
    assert_true(warnings_have(&capture->warnings, WARNING_DROPPED));
    close_capture(capture);
}

TEST(a_device_that_hangs_in_a_call_is_reported_and_left_behind) {
    Source *capture = start(READ_MORE, (CaptureHabits){.can_wait = true, .can_freeze = true});
    assert_int_equal(read_all(capture, false), FRAMES);
    assert_non_null(strstr(error.message, "frozen"));
    close_capture(capture);
}

TEST(a_suspend_ends_a_boards_capture_and_is_named) {
    Source *capture = start(READ_END, (CaptureHabits){.can_wait = true, .can_freeze = true});
    suspended_s = 600;
    static float frames[FRAMES];
    size_t count = 0;
    assert_false(source_read_fully(capture, frames, FRAMES, &count, &error));
    assert_non_null(strstr(error.message, "suspended for 600 s"));
    close_capture(capture);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stalled_reader_gets_ten_seconds_then_a_gap_then_the_failure),
        cmocka_unit_test(a_pipe_loses_nothing_and_its_warnings_arrive),
        cmocka_unit_test(a_device_that_hangs_in_a_call_is_reported_and_left_behind),
        cmocka_unit_test(a_suspend_ends_a_boards_capture_and_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
