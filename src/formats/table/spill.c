#include "formats/table/spill.h"

#include "base/array.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MEMORY_BYTES = 16 << 20, // a minute and a half of two channels at 22050 Hz
    WRITE_BYTES = 256 << 10, // once there is a file; so much stays in the processor's cache
};

static bool fail_temporary(Error *error) {
    return fail(error, "cannot use a temporary file (%s): set TMPDIR to a folder with room",
                strerror(errno));
}

int temporary_open(Error *error) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/pulselock-XXXXXX",
             folder != NULL && *folder != '\0' ? folder : "/tmp");
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0) {
        fail_temporary(error);
    } else {
        unlink(path);
    }
    return descriptor;
}

bool temporary_write(int descriptor, const void *bytes, size_t size, Error *error) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR) {
            return fail_temporary(error);
        }
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static bool write_out(Spill *spill, Error *error) {
    if (spill->written == 0) {
        spill->descriptor = temporary_open(error);
        if (spill->descriptor < 0) {
            return false;
        }
    }
    size_t count = spill->count;
    spill->written += count;
    spill->count = 0;
    return temporary_write(spill->descriptor, spill->items, count, error);
}

bool spill_append(Spill *spill, const void *bytes, size_t size, Error *error) {
    if (spill->count >= (spill->written == 0 ? MEMORY_BYTES : WRITE_BYTES) &&
        !write_out(spill, error)) {
        return false;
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
    return filed == 0 || pread(spill->descriptor, bytes, filed, (off_t)offset) == (ssize_t)filed ||
           fail_temporary(error);
}

void spill_free(Spill *spill) {
    if (spill->written > 0) {
        close(spill->descriptor);
    }
    free(spill->items);
    *spill = (Spill){0};
}
