#include "base/os/feed.h"

#include "base/array.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct Feed {
    pthread_mutex_t lock; // held for copying only
    pthread_cond_t has_news;
    uint64_t end;
    bool is_closed;
    size_t capacity;
    char text[];
};

Feed *feed_create(size_t capacity) {
    Feed *feed = malloc(sizeof *feed + capacity);
    if (feed != NULL) {
        *feed = (Feed){.capacity = capacity};
        pthread_mutex_init(&feed->lock, NULL);
        pthread_cond_init(&feed->has_news, NULL);
    }
    return feed;
}

void feed_append(Feed *feed, const char *text, size_t length) {
    pthread_mutex_lock(&feed->lock);
    while (length > 0) {
        size_t at = feed->end % feed->capacity;
        size_t part = size_min(length, feed->capacity - at);
        memcpy(feed->text + at, text, part);
        feed->end += part;
        text += part;
        length -= part;
    }
    pthread_mutex_unlock(&feed->lock);
    pthread_cond_broadcast(&feed->has_news);
}

uint64_t feed_end(Feed *feed) {
    pthread_mutex_lock(&feed->lock);
    uint64_t end = feed->end;
    pthread_mutex_unlock(&feed->lock);
    return end;
}

FeedStatus feed_read(Feed *feed, uint64_t *place, char *text, size_t size, size_t *length) {
    pthread_mutex_lock(&feed->lock);
    while (*place == feed->end && !feed->is_closed) {
        pthread_cond_wait(&feed->has_news, &feed->lock);
    }
    uint64_t behind = feed->end - *place;
    FeedStatus status = behind == 0               ? FEED_ENDED
                        : behind > feed->capacity ? FEED_OVERTAKEN
                                                  : FEED_MORE;
    size_t count = status == FEED_MORE ? size_min(size, (size_t)behind) : 0;
    size_t at = *place % feed->capacity;
    size_t before_wrap = size_min(count, feed->capacity - at);
    memcpy(text, feed->text + at, before_wrap);
    memcpy(text + before_wrap, feed->text, count - before_wrap);
    pthread_mutex_unlock(&feed->lock);
    const char *line_end = memrchr(text, '\n', count);
    *length = count < behind && line_end != NULL ? (size_t)(line_end + 1 - text) : count;
    *place += *length;
    return status;
}

void feed_close(Feed *feed) {
    pthread_mutex_lock(&feed->lock);
    feed->is_closed = true;
    pthread_mutex_unlock(&feed->lock);
    pthread_cond_broadcast(&feed->has_news);
}

void feed_destroy(Feed *feed) {
    if (feed != NULL) {
        pthread_cond_destroy(&feed->has_news);
        pthread_mutex_destroy(&feed->lock);
        free(feed);
    }
}
