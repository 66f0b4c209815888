#include "source/table/spill.h"

#include "base/array.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A minute and a half of two channels at 22050 Hz. Pages that are not written cost nothing.
enum { MEMORY_BYTES = 16 << 20 };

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

// How many of these bytes lie in memory.
static size_t part_in_memory(uint64_t offset, size_t size) {
    return offset < MEMORY_BYTES ? size_min(size, MEMORY_BYTES - (size_t)offset) : 0;
}

bool spill_append(Spill *spill, const void *bytes, size_t size, Error *error) {
    if (spill->memory == NULL) {
        spill->memory = malloc(MEMORY_BYTES);
        spill->descriptor = -1;
        if (spill->memory == NULL) {
            return fail_memory(error);
        }
    }
    size_t part = part_in_memory(spill->size, size);
    if (part > 0) {
        memcpy(spill->memory + spill->size, bytes, part);
    }
    spill->size += size;
    if (part < size && spill->descriptor < 0) {
        spill->descriptor = temporary_open(error);
    }
    return part == size ||
           (spill->descriptor >= 0 &&
            temporary_write(spill->descriptor, (const char *)bytes + part, size - part, error));
}

bool spill_read(const Spill *spill, uint64_t offset, void *bytes, size_t size, Error *error) {
    size_t part = part_in_memory(offset, size);
    if (part > 0) {
        memcpy(bytes, spill->memory + offset, part);
    }
    return part == size ||
           pread(spill->descriptor, (char *)bytes + part, size - part,
                 (off_t)(offset + part - MEMORY_BYTES)) == (ssize_t)(size - part) ||
           fail_temporary(error);
}

void spill_free(Spill *spill) {
    if (spill->memory != NULL && spill->descriptor >= 0) {
        close(spill->descriptor);
    }
    free(spill->memory);
    *spill = (Spill){0};
}
