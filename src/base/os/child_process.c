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
                          ChildResult *result) {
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
    int status = 0;
    while (cause == 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    result->has_succeeded = cause == 0 && status == 0;
    result->signal = WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : NULL;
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

int child_run(const char *const *arguments, FileContent input, ChildResult *result) {
    int streams[STREAM_COUNT];
    int cause = 0;
    *result = (ChildResult){0};
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        streams[i] = open_stream();
        cause = streams[i] < 0 ? errno : cause;
    }
    if (cause == 0 && disk_write(streams[STDIN_FILENO], 0, input.bytes, input.size) < input.size) {
        cause = EFBIG;
    }
    cause = cause != 0 ? cause : spawn_and_wait(arguments, streams, result);
    cause = cause != 0 ? cause : disk_load_open(streams[STDOUT_FILENO], INT64_MAX, &result->output);
    cause =
        cause != 0 ? cause : disk_load_open(streams[STDERR_FILENO], INT64_MAX, &result->messages);
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        disk_close(streams[i]);
    }
    return cause;
}

void child_result_free(ChildResult *result) {
    free(result->output.bytes);
    free(result->messages.bytes);
}
