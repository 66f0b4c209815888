#include "formats/table/spill.h"

#include "base/array.h"
#include "base/os/disk.h"

#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_BYTES = 16 << 20, // a minute and a half of two channels at 22050 Hz
    WRITE_BYTES = 256 << 10, // once there is a file; so much stays in the processor's cache
};

static bool write_out(Spill *spill) {
    spill->descriptor = spill->written == 0 ? disk_open_temporary() : spill->descriptor;
    if (spill->descriptor < 0) {
        return false;
    }
    size_t count = spill->count;
    spill->written += count;
    spill->count = 0;
    return disk_write(spill->descriptor, (int64_t)(spill->written - count), spill->items, count) ==
           count;
}

bool spill_append(Spill *spill, const void *bytes, size_t size, Error *error) {
    if (spill->count >= (spill->written == 0 ? MEMORY_BYTES : WRITE_BYTES) && !write_out(spill)) {
        return disk_fail_temporary(error);
    }
    if (!array_reserve(spill, spill->count + size)) {
        return fail_memory(error);
    }
    memcpy(spill->items + spill->count, bytes, size);
    spill->count += size;
    return true;
}

bool spill_read(const Spill *spill, uint64_t offset, void *bytes, size_t size, Error *error) {
    size_t filed = offset + size <= spill->written ? size
                   : offset < spill->written       ? (size_t)(spill->written - offset)
                                                   : 0;
    if (filed < size) {
        memcpy((char *)bytes + filed, spill->items + (offset + filed - spill->written),
               size - filed);
    }
    return disk_read(spill->descriptor, (int64_t)offset, bytes, filed) == filed ||
           disk_fail_temporary(error);
}

void spill_free(Spill *spill) {
    if (spill->written > 0) {
        disk_close(spill->descriptor);
    }
    free(spill->items);
    *spill = (Spill){0};
}
