#include "support/unit.h"

#include "base/random.h"
#include "base/ring.h"

#include <pthread.h>
#include <sched.h>

// Few enough for a float to hold each frame's number.
enum { STREAM_FRAMES = 300000, MOST_BLOCK = 97 };

static void number_frames(float *frames, size_t first, size_t count) {
    for (size_t i = 0; i < count; i++) {
        frames[2 * i] = (float)(first + i);
        frames[2 * i + 1] = -(float)(first + i);
    }
}

TEST(frames_that_find_no_room_arrive_as_a_gap_of_their_length) {
    Ring *ring = ring_create(4, 2);
    float frames[2 * 10];
    number_frames(frames, 1, 10);
    ring_write(ring, frames, 10);
    assert_int_equal(ring_room(ring), 0);
    assert_int_equal(ring_read(ring, frames, 10), 4);
    assert_true(frames[6] == 4 && frames[7] == -4);
    assert_int_equal(ring_room(ring), 0);
    assert_int_equal(ring_read(ring, frames, 10), 4);
    assert_true(isnan(frames[0]) && isnan(frames[7]));
    ring_write_gap(ring, 1);
    ring_write(ring, (float[]){12, -12}, 1);
    assert_int_equal(ring_read(ring, frames, 10), 4);
    assert_true(isnan(frames[5]) && frames[6] == 12);
    assert_int_equal(ring_read_waiting(ring, frames, 10), 0);
    ring_destroy(ring);
}

typedef struct {
    Ring *ring;
    bool waits_for_room;
} Writer;

static void *write_stream(void *context) {
    const Writer *writer = context;
    Random random = {1};
    for (size_t done = 0; done < STREAM_FRAMES;) {
        float frames[2 * MOST_BLOCK];
        size_t count = 1 + random_bits(&random) % MOST_BLOCK;
        count = count < STREAM_FRAMES - done ? count : STREAM_FRAMES - done;
        while (writer->waits_for_room && ring_room(writer->ring) < count) {
            sched_yield();
        }
        number_frames(frames, done, count);
        ring_write(writer->ring, frames, count);
        done += count;
    }
    while (ring_room(writer->ring) == 0) {
        sched_yield();
    }
    return NULL;
}

// Checks that every frame is in its place or a gap, and returns how many were a gap.
static size_t read_stream(bool waits_for_room) {
    Writer writer = {ring_create(10007, 2), waits_for_room};
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, write_stream, &writer), 0);
    size_t lost = 0;
    for (size_t done = 0; done < STREAM_FRAMES;) {
        float frames[2 * 64];
        size_t count = ring_read_waiting(writer.ring, frames, 64);
        for (size_t i = 0; i < count; i++, done++) {
            bool is_gap = isnan(frames[2 * i]) && isnan(frames[2 * i + 1]);
            assert_true(is_gap ||
                        (frames[2 * i] == (float)done && frames[2 * i + 1] == -(float)done));
            lost += is_gap;
        }
    }
    pthread_join(thread, NULL);
    assert_int_equal(ring_room(writer.ring), 10007);
    ring_destroy(writer.ring);
    return lost;
}

TEST(a_writer_that_waits_for_room_loses_nothing) {
    assert_int_equal(read_stream(true), 0);
}

TEST(a_writer_that_races_ahead_keeps_every_frame_in_its_place) {
    assert_in_range(read_stream(false), 0, STREAM_FRAMES - 10007);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_that_find_no_room_arrive_as_a_gap_of_their_length),
        cmocka_unit_test(a_writer_that_waits_for_room_loses_nothing),
        cmocka_unit_test(a_writer_that_races_ahead_keeps_every_frame_in_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
