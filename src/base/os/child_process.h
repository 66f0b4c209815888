// Runs another program to its end, without a shell.
#pragma once

#include "base/os/disk.h"

typedef struct {
    bool has_succeeded;
    const char *signal;           // the name of the one that killed it, or NULL
    FileContent output, messages; // each followed by a zero byte
} ChildResult;

// Looks for arguments[0] on PATH. Returns 0 once it has run, else the error number: ENOENT if it is
// not installed. Free the result either way.
int child_run(const char *const *arguments, FileContent input, ChildResult *result);

void child_result_free(ChildResult *result);
