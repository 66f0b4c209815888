// Lines of text from one writer to any number of readers. The writer never waits for them: it
// keeps the newest text, and a reader that falls further behind than that loses its place.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Feed Feed;

typedef enum { FEED_MORE, FEED_ENDED, FEED_OVERTAKEN } FeedStatus;

// NULL when memory runs out.
Feed *feed_create(size_t capacity);

void feed_append(Feed *feed, const char *text, size_t length);

// The place after the newest text, which is where a new reader starts.
uint64_t feed_end(Feed *feed);

// Waits for text and moves `place` past it. It delivers whole lines where one fits.
FeedStatus feed_read(Feed *feed, uint64_t *place, char *text, size_t size, size_t *length);

// Readers get what is left, and then FEED_ENDED.
void feed_close(Feed *feed);

// Once no reader is left. Accepts NULL.
void feed_destroy(Feed *feed);
