#include "base/ring.h"

#include "base/array.h"
#include "base/os/clock.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// The reader polls, because waking it would take the writer into the kernel.
enum { MOST_POLLS = 4 };
static const double POLL_S = 0.02;

struct Ring {
    size_t capacity, channel_count;
    _Atomic uint64_t written, read; // frames since the start
    uint64_t owed;                  // the writer's own: frames of a gap that found no room yet
    float samples[];
};

Ring *ring_create(size_t capacity_frames, size_t channel_count) {
    size_t size = capacity_frames * channel_count * sizeof(float);
    Ring *ring = malloc(sizeof *ring + size);
    if (ring != NULL) {
        *ring = (Ring){.capacity = capacity_frames, .channel_count = channel_count};
        // Touched now, so that the writer meets no page faults and memory use is level.
        memset(ring->samples, 0xFF, size);
    }
    return ring;
}

static size_t free_frames(const Ring *ring) {
    return ring->capacity - (size_t)(ring->written - ring->read);
}

// NULL frames are a gap. There must be room.
static void put(Ring *ring, const float *frames, size_t count) {
    uint64_t written = ring->written;
    for (size_t done = 0; done < count;) {
        size_t place = (size_t)((written + done) % ring->capacity);
        size_t part = size_min(count - done, ring->capacity - place);
        float *to = ring->samples + place * ring->channel_count;
        for (size_t i = 0; i < part * ring->channel_count; i++) {
            to[i] = frames != NULL ? frames[done * ring->channel_count + i] : NAN;
        }
        done += part;
    }
    ring->written = written + count;
}

size_t ring_room(Ring *ring) {
    size_t room = free_frames(ring);
    size_t paid = ring->owed < room ? (size_t)ring->owed : room;
    put(ring, NULL, paid);
    ring->owed -= paid;
    return room - paid;
}

void ring_write(Ring *ring, const float *frames, size_t count) {
    size_t kept = size_min(count, ring_room(ring));
    put(ring, frames, kept);
    ring->owed += count - kept;
}

void ring_write_gap(Ring *ring, uint64_t count) {
    ring->owed += count;
    ring_room(ring);
}

size_t ring_read(Ring *ring, float *frames, size_t most) {
    uint64_t read = ring->read;
    size_t count = size_min(most, (size_t)(ring->written - read));
    for (size_t done = 0; done < count;) {
        size_t place = (size_t)((read + done) % ring->capacity);
        size_t part = size_min(count - done, ring->capacity - place);
        memcpy(frames + done * ring->channel_count, ring->samples + place * ring->channel_count,
               part * ring->channel_count * sizeof *frames);
        done += part;
    }
    ring->read = read + count;
    return count;
}

size_t ring_read_waiting(Ring *ring, float *frames, size_t most) {
    for (int polls = 0; polls < MOST_POLLS && ring->written == ring->read; polls++) {
        clock_sleep_s(POLL_S);
    }
    return ring_read(ring, frames, most);
}

void ring_destroy(Ring *ring) {
    free(ring);
}
