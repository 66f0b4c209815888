// A queue of frames from one thread to one other, without locks. The writer never waits: frames
// that find no room reach the reader as NaN, so that time stays true.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Ring Ring;

// NULL when memory runs out.
Ring *ring_create(size_t capacity_frames, size_t channel_count);

// The writer's calls. None of them allocates or enters the kernel, so an audio callback may.
void ring_write(Ring *ring, const float *frames, size_t count);
void ring_write_gap(Ring *ring, uint64_t count);

// How many frames can be written without loss. More than 0 also means that no gap is held back.
size_t ring_room(Ring *ring);

// The reader's call. Returns how many frames there were, at once.
size_t ring_read(Ring *ring, float *frames, size_t most);

// The same, but it waits up to 0.1 s for the first frame.
size_t ring_read_waiting(Ring *ring, float *frames, size_t most);

// Accepts NULL.
void ring_destroy(Ring *ring);
