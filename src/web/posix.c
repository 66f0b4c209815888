// The page's files live in memory, with no links, no permissions and no other process.
#include "web/posix.h"

#include "base/constants.h"
#include "base/text.h"
#include "web/host.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

int fcntl(int descriptor, int command, ...) {
    if (command != F_DUPFD_CLOEXEC) {
        return 0;
    }
    int copy = host_duplicate(descriptor);
    errno = copy < 0 ? EBADF : errno;
    return copy;
}

int mkostemp(char *pattern, int flags) {
    static unsigned serial_number;
    snprintf(pattern + strlen(pattern) - strlen("XXXXXX"), sizeof "XXXXXX", "%06u",
             serial_number++ % 1000000);
    return open(pattern, O_RDWR | O_CREAT | O_EXCL | flags, DEFFILEMODE);
}

// For a WAV file on standard output, which the page never asks for.
FILE *tmpfile(void) {
    errno = ENOTSUP;
    return NULL;
}

char *realpath(const char *path, char *resolved) {
    text_copy(resolved, PATH_SIZE, path);
    return access(path, F_OK) == 0 ? resolved : NULL;
}

int fchmod(int descriptor, mode_t mode) {
    (void)descriptor;
    (void)mode;
    return 0;
}

int flock(int descriptor, int operation) {
    (void)descriptor;
    (void)operation;
    return 0;
}

pid_t getpid(void) {
    return 1;
}
