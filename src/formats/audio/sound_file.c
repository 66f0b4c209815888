// Virtual I/O, because sf_open_fd loses errno and in some releases closes what it cannot read.
#include "formats/audio/sound_file.h"

#include "base/text.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

// libsndfile keeps the reason for a failed open in one variable for the whole process.
// An open that hangs keeps the lock for good, and the others then go on without it.
static pthread_mutex_t open_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_bool is_lock_lost;

enum { LOCK_WAIT_S = 1 };

static bool take_lock(void) {
    struct timespec limit;
    timespec_get(&limit, TIME_UTC);
    limit.tv_sec += is_lock_lost ? 0 : LOCK_WAIT_S;
    bool is_taken = pthread_mutex_timedlock(&open_lock, &limit) == 0;
    is_lock_lost = !is_taken;
    return is_taken;
}

static sf_count_t get_length(void *context) {
    struct stat status;
    return fstat(((SoundFile *)context)->descriptor, &status) == 0 ? status.st_size : 0;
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

// Accounts for one system call, and tells whether to make another.
static bool advance(SoundFile *file, ssize_t moved) {
    if (moved > 0) {
        file->position += moved;
    } else if (moved < 0 && errno != EINTR && file->system_error == 0) {
        file->system_error = errno;
    }
    return moved > 0 || (moved < 0 && errno == EINTR);
}

static sf_count_t read_bytes(void *bytes, sf_count_t count, void *context) {
    SoundFile *file = context;
    sf_count_t start = file->position;
    for (sf_count_t done = 0; done < count; done = file->position - start) {
        if (!advance(file, pread(file->descriptor, (char *)bytes + done, (size_t)(count - done),
                                 file->position))) {
            break;
        }
    }
    // With this for its length, libsndfile takes the rest of a file for samples.
    static const char UNFINISHED[] = {'R', 'I', 'F', 'F', 8, 0, 0, 0};
    if (file->is_unfinished && start == 0 && file->position >= (sf_count_t)sizeof UNFINISHED) {
        memcpy(bytes, UNFINISHED, sizeof UNFINISHED);
    }
    return file->position - start;
}

static sf_count_t write_bytes(const void *bytes, sf_count_t count, void *context) {
    SoundFile *file = context;
    sf_count_t start = file->position;
    for (sf_count_t done = 0; done < count; done = file->position - start) {
        if (!advance(file, pwrite(file->descriptor, (const char *)bytes + done,
                                  (size_t)(count - done), file->position))) {
            break;
        }
    }
    return file->position - start;
}

bool sound_file_open(SoundFile *file, int descriptor, int mode) {
    SF_VIRTUAL_IO calls = {get_length, set_position, read_bytes, write_bytes, get_position};
    *file = (SoundFile){.header = mode == SFM_WRITE ? file->header : (SF_INFO){0},
                        .descriptor = descriptor,
                        .is_unfinished = file->is_unfinished};
    bool is_locked = take_lock();
    file->handle = sf_open_virtual(&calls, mode, &file->header, file);
    if (file->handle == NULL) {
        text_copy(file->refusal, sizeof file->refusal, sf_strerror(NULL));
    }
    if (is_locked) {
        pthread_mutex_unlock(&open_lock);
    }
    return file->handle != NULL;
}

void sound_file_close(SoundFile *file) {
    if (file->handle != NULL) {
        sf_close(file->handle);
        file->handle = NULL;
    }
}
