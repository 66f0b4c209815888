#include "formats/table/disk_buffer.h"

#include "base/array.h"
#include "base/os/disk.h"

#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_BYTES = 16 << 20, // a minute and a half of two channels at 22050 Hz
    WRITE_BYTES = 256 << 10, // once there is a file; so much stays in the processor's cache
};

static bool write_out(DiskBuffer *buffer) {
    buffer->descriptor = buffer->written == 0 ? disk_open_temporary() : buffer->descriptor;
    if (buffer->descriptor < 0) {
        return false;
    }
    size_t count = buffer->count;
    buffer->written += count;
    buffer->count = 0;
    return disk_write(buffer->descriptor, (int64_t)(buffer->written - count), buffer->items,
                      count) == count;
}

bool disk_buffer_append(DiskBuffer *buffer, const void *bytes, size_t size, Error *error) {
    if (buffer->count >= (buffer->written == 0 ? MEMORY_BYTES : WRITE_BYTES) &&
        !write_out(buffer)) {
        return disk_fail_temporary(error);
    }
    if (!array_reserve(buffer, buffer->count + size)) {
        return fail_memory(error);
    }
    memcpy(buffer->items + buffer->count, bytes, size);
    buffer->count += size;
    return true;
}

bool disk_buffer_read(const DiskBuffer *buffer, uint64_t offset, void *bytes, size_t size,
                      Error *error) {
    size_t filed = offset + size <= buffer->written ? size
                   : offset < buffer->written       ? (size_t)(buffer->written - offset)
                                                    : 0;
    if (filed < size) {
        memcpy((char *)bytes + filed, buffer->items + (offset + filed - buffer->written),
               size - filed);
    }
    return disk_read(buffer->descriptor, (int64_t)offset, bytes, filed) == filed ||
           disk_fail_temporary(error);
}

void disk_buffer_free(DiskBuffer *buffer) {
    if (buffer->written > 0) {
        disk_close(buffer->descriptor);
    }
    free(buffer->items);
    *buffer = (DiskBuffer){0};
}
