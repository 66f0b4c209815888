#include "base/os/safe_file.h"

#include "base/os/disk.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_OPEN = 32 };

_Static_assert(PATH_SIZE >= PATH_MAX, "realpath may fill PATH_MAX bytes");

// At file scope because a signal handler has no other way to them.
static _Atomic(const char *) temporaries[MOST_OPEN];
static atomic_uint serial_number;

static void swap_temporary(const char *from, const char *to) {
    for (size_t i = 0; i < MOST_OPEN; i++) {
        const char *expected = from;
        if (atomic_compare_exchange_strong(&temporaries[i], &expected, to)) {
            return;
        }
    }
}

void safe_file_remove_temporaries(void) {
    for (size_t i = 0; i < MOST_OPEN; i++) {
        const char *path = atomic_load(&temporaries[i]);
        if (path != NULL) {
            unlink(path);
        }
    }
}

bool safe_file_fail(const char *path, int cause, Error *error) {
    if (cause == EWOULDBLOCK && disk_is_locked(path)) {
        return fail(
            error,
            "%s is being recorded by another run: choose another name, or end that run first",
            path);
    }
    const char *remedy = cause == ENOSPC || cause == EDQUOT || cause == EFBIG
                             ? "free some space or write to another disk"
                         : cause == ENOENT ? "create its folder first"
                         : cause == EISDIR ? "name a file, not a folder"
                                           : "choose another place";
    return fail(error, "cannot write %s (%s): %s", strcmp(path, "-") ? path : "standard output",
                strerror(cause), remedy);
}

static FILE *open_temporary(SafeFile *file, const struct stat *old) {
    int folder_length = (int)(text_base_name(file->path) - file->path);
    int length = snprintf(file->temporary, sizeof file->temporary, "%.*s.pulselock-%ld-%u.tmp",
                          folder_length, file->path, (long)getpid(), serial_number++);
    if (length >= (int)sizeof file->temporary) {
        file->temporary[0] = '\0';
        errno = ENAMETOOLONG;
        return NULL;
    }
    swap_temporary(NULL, file->temporary);
    FILE *stream = fopen(file->temporary, "w+xe");
    if (stream != NULL && old != NULL) {
        fchmod(fileno(stream), old->st_mode & ACCESSPERMS);
    }
    return stream;
}

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool safe_file_open(SafeFile *file, const char *path, Error *error) {
    *file = (SafeFile){0};
    if (path[0] == '\0' || strlen(path) >= sizeof file->path) {
        return fail_usage(error, "an output's name is empty or too long: give another");
    }
    struct stat old;
    struct stat standard;
    bool exists = stat(path, &old) == 0;
    text_copy(file->path, sizeof file->path, path);
    if (strcmp(path, "-") == 0 ||
        (exists && fstat(STDOUT_FILENO, &standard) == 0 && is_same_file(&old, &standard))) {
        file->stream = stdout;
    } else if (exists && !S_ISREG(old.st_mode)) {
        file->stream = fopen(path, "we");
    } else if (!exists) {
        file->stream = open_temporary(file, NULL);
    } else if (access(path, W_OK) == 0 && realpath(path, file->path) != NULL) {
        // The real path, so that a link keeps pointing at the new file.
        file->stream = open_temporary(file, &old);
    }
    if (file->stream == NULL) {
        int cause = errno;
        swap_temporary(file->temporary, NULL);
        file->temporary[0] = '\0';
        return safe_file_fail(path, cause, error);
    }
    return true;
}

bool safe_file_commit(SafeFile *file, Error *error) {
    bool is_whole = fflush(file->stream) == 0 && !ferror(file->stream);
    int cause = errno;
    if (file->stream != stdout && fclose(file->stream) != 0 && is_whole) {
        is_whole = false;
        cause = errno;
    }
    file->stream = NULL;
    if (is_whole && file->temporary[0] != '\0' && rename(file->temporary, file->path) != 0) {
        is_whole = false;
        cause = errno;
    }
    safe_file_abandon(file);
    return is_whole || safe_file_fail(file->path, cause != 0 ? cause : EIO, error);
}

void safe_file_abandon(SafeFile *file) {
    if (file->stream != NULL && file->stream != stdout) {
        fclose(file->stream);
    }
    file->stream = NULL;
    if (file->temporary[0] != '\0') {
        unlink(file->temporary);
        swap_temporary(file->temporary, NULL);
        file->temporary[0] = '\0';
    }
}

bool safe_file_name_standard_output(char path[PATH_SIZE]) {
    return disk_size(STDOUT_FILENO) == 0 && realpath("/dev/stdout", path) != NULL;
}

static bool stat_regular(const char *path, int standard_stream, struct stat *status) {
    int result = strcmp(path, "-") == 0 ? fstat(standard_stream, status) : stat(path, status);
    return result == 0 && S_ISREG(status->st_mode);
}

bool safe_file_spares(const char *output, const char *input, Error *error) {
    struct stat written;
    struct stat source;
    if (output != NULL && input != NULL && stat_regular(output, STDOUT_FILENO, &written) &&
        stat_regular(input, STDIN_FILENO, &source) && is_same_file(&written, &source)) {
        return fail_usage(error, "writing %s would overwrite the input %s: choose another name",
                          output, input);
    }
    return true;
}
