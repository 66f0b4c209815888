#include "base/os/disk.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

PathKind disk_path_kind(const char *path) {
    struct stat status;
    return stat(path, &status) != 0   ? PATH_NONE
           : S_ISREG(status.st_mode)  ? PATH_FILE
           : S_ISDIR(status.st_mode)  ? PATH_FOLDER
           : S_ISFIFO(status.st_mode) ? PATH_PIPE
           : S_ISCHR(status.st_mode)  ? PATH_DEVICE
                                      : PATH_OTHER;
}

bool disk_make_folder(const char *path) {
    return mkdir(path, ACCESSPERMS) == 0;
}

bool disk_remove_file(const char *path) {
    return unlink(path) == 0;
}

int disk_open_plain(const char *path) {
    return disk_path_kind(path) == PATH_FILE ? open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;
}

int disk_open_named_temporary(char path[PATH_SIZE]) {
    const char *folder = getenv("TMPDIR");
    snprintf(path, PATH_SIZE, "%s/pulselock-XXXXXX",
             folder != NULL && *folder != '\0' ? folder : "/tmp");
    return mkostemp(path, O_CLOEXEC);
}

int disk_open_temporary(void) {
    char path[PATH_SIZE];
    int descriptor = disk_open_named_temporary(path);
    if (descriptor >= 0) {
        unlink(path);
    }
    return descriptor;
}

// A disk that knows no locks must still take a recording.
bool disk_lock(int descriptor) {
    return flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool disk_is_locked(const char *path) {
    int descriptor = disk_open_plain(path);
    bool is_locked =
        descriptor >= 0 && flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    disk_close(descriptor);
    return is_locked;
}

// It is emptied only once the lock is held.
int disk_create(const char *path, bool must_be_new) {
    int flags = O_RDWR | O_CREAT | O_CLOEXEC | O_NOCTTY | (must_be_new ? O_EXCL : 0);
    int descriptor = open(path, flags, DEFFILEMODE);
    if (descriptor >= 0 && disk_size(descriptor) >= 0 &&
        !(disk_lock(descriptor) && disk_truncate(descriptor, 0))) {
        int cause = errno;
        close(descriptor);
        errno = cause;
        return -1;
    }
    return descriptor;
}

bool disk_is_named(int descriptor, const char *path) {
    struct stat opened;
    struct stat named;
    return fstat(descriptor, &opened) == 0 && stat(path, &named) == 0 &&
           opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

bool disk_copy(int from, int to) {
    char bytes[65536];
    for (int64_t done = 0;; done += (int64_t)sizeof bytes) {
        size_t size = disk_read(from, done, bytes, sizeof bytes);
        if (errno != 0 || disk_write(to, done, bytes, size) < size) {
            return false;
        }
        if (size < sizeof bytes) {
            return true;
        }
    }
}

int disk_duplicate(int descriptor) {
    return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

int disk_duplicate_stream(FILE *stream) {
    return disk_duplicate(fileno(stream));
}

// One system call may move only a part, or be interrupted.
static size_t transfer(int descriptor, int64_t offset, char *bytes, size_t size, bool is_write) {
    size_t done = 0;
    errno = 0;
    for (ssize_t moved = 1; done < size && (moved > 0 || errno == EINTR);) {
        errno = 0;
        moved = is_write ? pwrite(descriptor, bytes + done, size - done, offset + (off_t)done)
                         : pread(descriptor, bytes + done, size - done, offset + (off_t)done);
        done += moved > 0 ? (size_t)moved : 0;
    }
    return done;
}

size_t disk_read(int descriptor, int64_t offset, void *bytes, size_t size) {
    return transfer(descriptor, offset, bytes, size, false);
}

size_t disk_write(int descriptor, int64_t offset, const void *bytes, size_t size) {
    return transfer(descriptor, offset, (char *)bytes, size, true);
}

int64_t disk_size(int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
}

bool disk_is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

bool disk_truncate(int descriptor, int64_t size) {
    return ftruncate(descriptor, size) == 0;
}

bool disk_close(int descriptor) {
    return descriptor < 0 || close(descriptor) == 0;
}

int disk_load_open(int descriptor, int64_t most, FileContent *content) {
    int64_t size = disk_size(descriptor);
    bool fits = size >= 0 && size <= most;
    *content = (FileContent){.bytes = fits ? calloc((size_t)size + 1, 1) : NULL};
    if (content->bytes == NULL) {
        return fits ? ENOMEM : EFBIG;
    }
    content->size = disk_read(descriptor, 0, content->bytes, (size_t)size);
    return content->size < (size_t)size ? errno : 0;
}

int disk_load(const char *path, int64_t most, FileContent *content) {
    *content = (FileContent){0};
    // Without blocking, in case it is a named pipe.
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    int cause = descriptor < 0 ? errno : disk_load_open(descriptor, most, content);
    disk_close(descriptor);
    return cause;
}

FILE *disk_open_memory(FileContent *content) {
    return open_memstream(&content->bytes, &content->size);
}

bool disk_fail_reading(Error *error) {
    return fail(error, "cannot be read (%s): copy it to a local disk and try again",
                strerror(errno));
}

bool disk_fail_temporary(Error *error) {
    return fail(error, "cannot use a temporary file (%s): set TMPDIR to a folder with room",
                strerror(errno));
}

// Appends to `to` all that `from` gives.
static bool spool(int from, int to, Error *error) {
    char bytes[65536];
    for (ssize_t size = 1; size != 0;) {
        size = read(from, bytes, sizeof bytes);
        if (size < 0 && errno != EINTR) {
            return disk_fail_reading(error);
        }
        if (size > 0 && disk_write(to, disk_size(to), bytes, (size_t)size) < (size_t)size) {
            return disk_fail_temporary(error);
        }
    }
    return true;
}

// Sets *seekable to the opened file itself, or to a copy of what it gives.
static bool make_seekable(int opened, bool is_standard, int *seekable, Error *error) {
    struct stat status;
    if (fstat(opened, &status) != 0) {
        return disk_fail_reading(error);
    }
    if (S_ISDIR(status.st_mode)) {
        return fail(error, "this is a folder: name the captures in it");
    }
    if (is_standard && isatty(opened)) {
        return fail(error, "this is the terminal: name a file, or pipe one in");
    }
    if (S_ISBLK(status.st_mode) || (S_ISCHR(status.st_mode) && !is_standard)) {
        return fail(error,
                    "this is a device, not a file: for a serial board use run --input serial:PORT");
    }
    bool is_plain = S_ISREG(status.st_mode) && lseek(opened, 0, SEEK_CUR) == 0;
    *seekable = is_plain ? opened : disk_open_temporary();
    // A character device gives nothing, or never ends.
    return (*seekable >= 0 || disk_fail_temporary(error)) &&
           (is_plain || S_ISCHR(status.st_mode) || spool(opened, *seekable, error));
}

static bool check_not_empty(int descriptor, Error *error) {
    return disk_read(descriptor, 0, &(char){0}, 1) == 1 ||
           (errno != 0 ? disk_fail_reading(error)
                       : fail(error, "it is empty: record or export the capture again"));
}

int disk_open_input(const char *path, Error *error) {
    bool is_standard = strcmp(path, "-") == 0;
    // Opening a serial port could wait for ever; a pipe has to wait for its writer.
    int flags =
        O_RDONLY | O_CLOEXEC | O_NOCTTY | (disk_path_kind(path) == PATH_DEVICE ? O_NONBLOCK : 0);
    int opened = is_standard ? disk_duplicate(STDIN_FILENO) : open(path, flags);
    if (opened < 0) {
        fail(error, "cannot open %s (%s): check %s", text_input_name(path), strerror(errno),
             errno == EACCES ? "its permissions" : "the name and the folder");
        return -1;
    }
    int descriptor = -1;
    bool is_ready = make_seekable(opened, is_standard, &descriptor, error) &&
                    check_not_empty(descriptor, error);
    if (descriptor != opened) {
        close(opened);
    }
    if (!is_ready) {
        fail(error, "%s: %s", text_input_name(path), error->message);
        disk_close(descriptor);
    }
    return is_ready ? descriptor : -1;
}
