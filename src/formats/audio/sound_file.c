// Virtual I/O, because sf_open_fd loses errno and in some releases closes what it cannot read.
#include "formats/audio/sound_file.h"

#include "base/os/disk.h"
#include "base/os/lock.h"
#include "base/text.h"

#include <errno.h>
#include <string.h>

// libsndfile keeps the reason for a failed open in one variable for the whole process.
// An open that hangs keeps the lock for good, and the others then go on without it.
static Lock open_lock;
static atomic_bool is_lock_lost;

enum { LOCK_WAIT_S = 1 };

static sf_count_t get_length(void *context) {
    int64_t size = disk_size(((SoundFile *)context)->descriptor);
    return size > 0 ? size : 0;
}

static sf_count_t get_position(void *context) {
    return ((SoundFile *)context)->position;
}

static sf_count_t set_position(sf_count_t offset, int whence, void *context) {
    SoundFile *file = context;
    sf_count_t base = whence == SEEK_CUR   ? file->position
                      : whence == SEEK_END ? get_length(file)
                                           : 0;
    // Half the range, so that a position from a damaged header cannot overflow later.
    if (offset < -base || offset > SF_COUNT_MAX / 2 - base) {
        return -1;
    }
    file->position = base + offset;
    return file->position;
}

// Moves on after a read or a write, and keeps the cause of the first that fell short.
static sf_count_t advance(SoundFile *file, size_t moved, sf_count_t wanted) {
    if ((sf_count_t)moved < wanted && file->system_error == 0) {
        file->system_error = errno;
    }
    file->position += (sf_count_t)moved;
    return (sf_count_t)moved;
}

static sf_count_t read_bytes(void *bytes, sf_count_t count, void *context) {
    SoundFile *file = context;
    size_t moved =
        count > 0 ? disk_read(file->descriptor, file->position, bytes, (size_t)count) : 0;
    // With this for its length, libsndfile takes the rest of a file for samples.
    static const char UNFINISHED[] = {'R', 'I', 'F', 'F', 8, 0, 0, 0};
    if (file->is_unfinished && file->position == 0 && moved >= sizeof UNFINISHED) {
        memcpy(bytes, UNFINISHED, sizeof UNFINISHED);
    }
    return advance(file, moved, count);
}

static sf_count_t write_bytes(const void *bytes, sf_count_t count, void *context) {
    SoundFile *file = context;
    return advance(file, disk_write(file->descriptor, file->position, bytes, (size_t)count), count);
}

bool sound_file_open(SoundFile *file, int descriptor, int mode) {
    SF_VIRTUAL_IO calls = {get_length, set_position, read_bytes, write_bytes, get_position};
    *file = (SoundFile){.header = mode == SFM_WRITE ? file->header : (SF_INFO){0},
                        .descriptor = descriptor,
                        .is_unfinished = file->is_unfinished};
    bool is_locked = lock_take(&open_lock, is_lock_lost ? 0 : LOCK_WAIT_S);
    is_lock_lost = !is_locked;
    file->handle = sf_open_virtual(&calls, mode, &file->header, file);
    if (file->handle == NULL) {
        text_copy(file->refusal, sizeof file->refusal, sf_strerror(NULL));
    }
    if (is_locked) {
        lock_release(&open_lock);
    }
    return file->handle != NULL;
}

void sound_file_close(SoundFile *file) {
    if (file->handle != NULL) {
        sf_close(file->handle);
        file->handle = NULL;
    }
}
