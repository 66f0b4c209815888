#include "formats/table/disk_buffer.h"

#include "base/array.h"
#include "base/os/disk.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_BYTES = 16 << 20, // a minute and a half of two channels at 22050 Hz
    WRITE_BYTES = 256 << 10, // once there is a file; so much stays in the processor's cache
    LOOK_BACK_BYTES = 4096,
};

bool disk_buffer_append(DiskBuffer *buffer, const void *bytes, size_t size, Error *error) {
    if (buffer->count >= (buffer->written == 0 ? MEMORY_BYTES : WRITE_BYTES)) {
        buffer->descriptor = buffer->written == 0 ? disk_open_temporary() : buffer->descriptor;
        buffer->written += buffer->descriptor >= 0 ? buffer->count : 0;
        if (buffer->descriptor < 0 ||
            disk_write(buffer->descriptor, (int64_t)(buffer->written - buffer->count),
                       buffer->items, buffer->count) != buffer->count) {
            return disk_fail_temporary(error);
        }
        buffer->count = 0;
    }
    if (!array_reserve(buffer, buffer->count + size)) {
        return fail_memory(error);
    }
    memcpy(buffer->items + buffer->count, bytes, size);
    buffer->count += size;
    return true;
}

void disk_buffer_read(DiskBuffer *buffer, uint64_t offset, void *bytes, size_t size) {
    size_t filed = offset + size <= buffer->written ? size
                   : offset < buffer->written       ? (size_t)(buffer->written - offset)
                                                    : 0;
    if (filed < size) {
        memcpy((char *)bytes + filed, buffer->items + (offset + filed - buffer->written),
               size - filed);
    }
    if (disk_read(buffer->descriptor, (int64_t)offset, bytes, filed) != filed) {
        buffer->failure = errno != 0 ? errno : EIO;
    }
}

const void *disk_buffer_view(DiskBuffer *buffer, uint64_t offset, size_t size) {
    if (offset < buffer->window_start || offset + size > buffer->window_end) {
        buffer->window_start = offset > LOOK_BACK_BYTES ? offset - LOOK_BACK_BYTES : 0;
        size = (size_t)fmin(sizeof buffer->window,
                            (double)(buffer->written + buffer->count - buffer->window_start));
        buffer->window_end = buffer->window_start + size;
        disk_buffer_read(buffer, buffer->window_start, buffer->window, size);
    }
    return buffer->window + (offset - buffer->window_start);
}

bool disk_buffer_check(const DiskBuffer *buffer, Error *error) {
    errno = buffer->failure;
    return errno == 0 || disk_fail_temporary(error);
}

void disk_buffer_free(DiskBuffer *buffer) {
    if (buffer->written > 0) {
        disk_close(buffer->descriptor);
    }
    free(buffer->items);
}
