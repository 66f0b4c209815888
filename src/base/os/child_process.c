#include "base/os/child_process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAM_COUNT = 3 };

// Without GNUTERM, which stops gnuplot if it names a terminal that this one lacks.
static char **quiet_environment(void) {
    size_t count = 0;
    while (environ[count] != NULL) {
        count++;
    }
    char **kept = calloc(count + 1, sizeof *kept);
    for (size_t i = 0, used = 0; kept != NULL && i < count; i++) {
        if (strncmp(environ[i], "GNUTERM=", strlen("GNUTERM=")) != 0) {
            kept[used++] = environ[i];
        }
    }
    return kept;
}

static int spawn_and_wait(const char *const *arguments, const int streams[STREAM_COUNT],
                          int *status) {
    char **environment = quiet_environment();
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    int cause = environment == NULL ? ENOMEM : posix_spawn_file_actions_init(&actions);
    if (cause == 0) {
        for (int i = 0; cause == 0 && i < STREAM_COUNT; i++) {
            cause = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
        }
        if (cause == 0) {
            cause = posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments,
                                 environment);
        }
        posix_spawn_file_actions_destroy(&actions);
    }
    while (cause == 0 && waitpid(child, status, 0) < 0 && errno == EINTR) {
    }
    free(environment);
    return cause;
}

// A file in memory: no pipe can fill up, and nothing is left on disk. Its number is above those of
// the standard streams, also where one of them is closed.
static int open_stream(void) {
    int first = memfd_create("pulselock", MFD_CLOEXEC);
    if (first < 0 || first >= STREAM_COUNT) {
        return first;
    }
    int moved = fcntl(first, F_DUPFD_CLOEXEC, STREAM_COUNT);
    close(first);
    return moved;
}

static int read_stream(int stream, FileContent *content) {
    off_t size = lseek(stream, 0, SEEK_END);
    content->bytes = size >= 0 ? calloc((size_t)size + 1, 1) : NULL;
    if (content->bytes == NULL) {
        return ENOMEM;
    }
    content->size = (size_t)size;
    return pread(stream, content->bytes, content->size, 0) == size ? 0 : EIO;
}

int child_run(const char *const *arguments, FileContent input, ChildResult *result) {
    int streams[STREAM_COUNT];
    int cause = 0;
    *result = (ChildResult){0};
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        streams[i] = open_stream();
        cause = streams[i] < 0 ? errno : cause;
    }
    if (cause == 0 && input.size > 0 &&
        pwrite(streams[STDIN_FILENO], input.bytes, input.size, 0) != (ssize_t)input.size) {
        cause = EFBIG;
    }
    cause = cause != 0 ? cause : spawn_and_wait(arguments, streams, &result->status);
    cause = cause != 0 ? cause : read_stream(streams[STDOUT_FILENO], &result->output);
    cause = cause != 0 ? cause : read_stream(streams[STDERR_FILENO], &result->messages);
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        if (streams[i] >= 0) {
            close(streams[i]);
        }
    }
    return cause;
}

void child_result_free(ChildResult *result) {
    free(result->output.bytes);
    free(result->messages.bytes);
}
