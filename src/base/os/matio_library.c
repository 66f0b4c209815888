// matio brings HDF5 and some thirty other libraries, so it is loaded only when a file needs it.
// That happens in a child process, because matio is not safe in threads or on damaged files, and
// unpacks a compressed struct before its size can be asked.
#include "base/os/matio_library.h"

#include "base/array.h"
#include "base/os/shared_library.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

// The library versions of matio 1.5.17 to 1.5.29, which agree in all that is used here.
enum { OLDEST_VERSION = 9, NEWEST_VERSION = 14 };

typedef struct {
    bool has_returned, has_succeeded;
    Error error;
    unsigned char context[];
} Outcome;

static bool load(Matio *matio, Error *error) {
    const LibraryFunction functions[] = {
        {"Mat_LogInitFunc", (void *)&matio->set_log},
        {"Mat_Open", (void *)&matio->open},
        {"Mat_Close", (void *)&matio->close},
        {"Mat_VarReadNextInfo", (void *)&matio->read_next_info},
        {"Mat_VarReadDataAll", (void *)&matio->read_data},
        {"Mat_VarGetNumberOfFields", (void *)&matio->count_fields},
        {"Mat_VarGetStructFieldnames", (void *)&matio->field_names},
        {"Mat_VarFree", (void *)&matio->free_variable},
    };
    for (int version = NEWEST_VERSION; version >= OLDEST_VERSION; version--) {
        char name[32];
        snprintf(name, sizeof name, "libmatio.so.%d", version);
        if (shared_library_load(name, functions, COUNT_OF(functions))) {
            return true;
        }
    }
    return shared_library_load("libmatio.so", functions, COUNT_OF(functions)) ||
           fail(error, "a MATLAB file needs the matio library, which cannot be loaded: install it "
                       "(apt install libmatio-dev), or write the samples as CSV with writematrix");
}

// C libraries differ in the type of a resource, and all take an unsigned.
static void lower_limit(unsigned resource, rlim_t most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && most < limit.rlim_cur) {
        setrlimit(resource, &(struct rlimit){most, most});
    }
}

// The limit on memory counts from what the process already has.
static void set_limits(const MatioJob *job) {
    char pages[32] = "";
    int status = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (status >= 0 && read(status, pages, sizeof pages - 1) > 0) {
        lower_limit(RLIMIT_AS, strtoull(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) +
                                   (rlim_t)job->most_bytes);
    }
    lower_limit(RLIMIT_CPU, (rlim_t)job->most_s);
    lower_limit(RLIMIT_CORE, 0);
}

static _Noreturn void run_child(const MatioJob *job, Outcome *outcome) {
    // HDF5 and the C library print their own complaints.
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere >= 0) {
        dup2(nowhere, STDERR_FILENO);
    }
    Matio matio;
    if (load(&matio, &outcome->error)) {
        set_limits(job);
        outcome->has_succeeded = job->run(&matio, job->context, &outcome->error);
        memcpy(outcome->context, job->context, job->context_size);
    }
    outcome->has_returned = true;
    _exit(0);
}

bool matio_run(const MatioJob *job, Error *error) {
    size_t size = sizeof(Outcome) + job->context_size;
    Outcome *outcome = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (outcome == MAP_FAILED) {
        return fail_memory(error);
    }
    pid_t child = fork();
    if (child == 0) {
        run_child(job, outcome);
    }
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }
    bool has_succeeded = outcome->has_returned && outcome->has_succeeded;
    if (child < 0) {
        fail(error, "cannot start reading it (%s): close other programs", strerror(errno));
    } else if (!outcome->has_returned) {
        fail(error, "it is damaged, or unpacks to far more than a capture: save only the samples "
                    "and their rate again");
    } else if (!has_succeeded) {
        *error = outcome->error;
    } else {
        memcpy(job->context, outcome->context, job->context_size);
    }
    munmap(outcome, size);
    return has_succeeded;
}
