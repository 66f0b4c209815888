#include "formats/file_input.h"

#include "base/text.h"
#include "formats/table/spill.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_reading(Error *error) {
    return fail(error, "cannot be read (%s): copy it to a local disk and try again",
                strerror(errno));
}

// Returns a temporary file with all that the descriptor gives, or -1.
static int spool(int from, Error *error) {
    int to = temporary_open(error);
    unsigned char bytes[DECODER_MOST_FED];
    for (ssize_t size = 1; to >= 0 && size != 0;) {
        size = read(from, bytes, sizeof bytes);
        if (size < 0 ? errno != EINTR && !fail_reading(error)
                     : !temporary_write(to, bytes, (size_t)size, error)) {
            close(to);
            return -1;
        }
    }
    return to;
}

// Returns the descriptor itself, a copy of what it gives, or -1.
static int make_seekable(int descriptor, bool is_standard, Error *error) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        fail_reading(error);
    } else if (S_ISDIR(status.st_mode)) {
        fail(error, "this is a folder: name the captures in it");
    } else if (is_standard && isatty(descriptor)) {
        fail(error, "this is the terminal: name a file, or pipe one in");
    } else if (S_ISBLK(status.st_mode) || (S_ISCHR(status.st_mode) && !is_standard)) {
        fail(error, "this is a device, not a file: for a serial board use run --input serial:PORT");
    } else if (S_ISREG(status.st_mode) && lseek(descriptor, 0, SEEK_CUR) == 0) {
        return descriptor;
    } else if (S_ISCHR(status.st_mode)) { // such a device gives nothing, or never ends
        return temporary_open(error);
    } else {
        return spool(descriptor, error);
    }
    return -1;
}

int file_input_open(const char *path, Error *error) {
    bool is_standard = strcmp(path, "-") == 0;
    struct stat status;
    // Opening a serial port could wait for ever; a pipe has to wait for its writer.
    int flags =
        !is_standard && stat(path, &status) == 0 && S_ISCHR(status.st_mode) ? O_NONBLOCK : 0;
    int opened = is_standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                             : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | flags);
    if (opened < 0) {
        fail(error, "cannot open %s (%s): check %s", text_input_name(path), strerror(errno),
             errno == EACCES ? "its permissions" : "the name and the folder");
        return -1;
    }
    int descriptor = make_seekable(opened, is_standard, error);
    if (descriptor != opened) {
        close(opened);
    }
    char byte = 0;
    ssize_t size = descriptor >= 0 ? pread(descriptor, &byte, 1, 0) : 0;
    if (descriptor >= 0 && size <= 0) {
        (void)(size < 0 ? fail_reading(error)
                        : fail(error, "it is empty: record or export the capture again"));
        close(descriptor);
        descriptor = -1;
    }
    if (descriptor < 0) {
        fail(error, "%s: %s", text_input_name(path), error->message);
    }
    return descriptor;
}

Decoder *file_input_understand(int descriptor, const FileOptions *options, TablePurpose purpose,
                               Error *error) {
    unsigned char *head = malloc(TABLE_HEAD_BYTES);
    if (head == NULL) {
        fail_memory(error);
        return NULL;
    }
    ssize_t size = pread(descriptor, head, TABLE_HEAD_BYTES, 0);
    Decoder *decoder =
        size >= 0 || fail_reading(error)
            ? decoder_create(head, (size_t)size, size < TABLE_HEAD_BYTES, options, purpose, error)
            : NULL;
    free(head);
    return decoder;
}

bool file_input_decode(int descriptor, Decoder *decoder, Progress progress, RowTaker *take,
                       void *context, Error *error) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return fail_reading(error);
    }
    unsigned char bytes[DECODER_MOST_FED];
    off_t done = 0;
    for (ssize_t size = 1; size > 0; done += size) {
        size = pread(descriptor, bytes, sizeof bytes, done);
        if (size < 0) {
            return fail_reading(error);
        }
        Rows rows;
        if (!decoder_feed(decoder, bytes, (size_t)size, &rows, error) ||
            !take(context, &rows, error)) {
            return false;
        }
        if (progress.report != NULL && status.st_size > 0) {
            progress.report(progress.context, (double)done / (double)status.st_size);
        }
    }
    return true;
}
