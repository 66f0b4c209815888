#include "source/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Source source;
    FloatArray frames;
    size_t position; // in frames
} MemorySource;

static ReadStatus memory_read(Source *source, float *frames, size_t most, size_t *count,
                              Error *error) {
    (void)error;
    MemorySource *self = (MemorySource *)source;
    size_t channel_count = source->info.channel_count;
    *count = size_min(most, (size_t)source->info.frame_count - self->position);
    if (*count == 0) {
        return READ_END;
    }
    memcpy(frames, self->frames.items + self->position * channel_count,
           *count * channel_count * sizeof *frames);
    self->position += *count;
    return READ_MORE;
}

static bool memory_seek(Source *source, int64_t frame, Error *error) {
    (void)error;
    ((MemorySource *)source)->position = size_min((size_t)frame, (size_t)source->info.frame_count);
    return true;
}

static void memory_close(Source *source) {
    free(((MemorySource *)source)->frames.items);
    free(source);
}

static const SourceDriver DRIVER = {memory_read, memory_seek, memory_close};

Source *memory_source_open(const Source *like, FloatArray frames, Error *error) {
    MemorySource *self = malloc(sizeof *self);
    if (self == NULL) {
        free(frames.items);
        fail_memory(error);
        return NULL;
    }
    *self = (MemorySource){{&DRIVER, like->info, like->warnings}, frames, 0};
    self->source.info.frame_count = (int64_t)(frames.count / like->info.channel_count);
    return &self->source;
}
