// Runs a job that needs matio, the library for MATLAB files. A build that links matio itself
// replaces matio_library.c with a matio_run that fills a Matio and calls the job.
#pragma once

#include "base/error.h"

#include <matio.h>
#include <stdint.h>

typedef struct {
    int (*set_log)(const char *program, void (*log)(int level, char *message)); // Mat_LogInitFunc
    mat_t *(*open)(const char *path, int mode);                                 // Mat_Open
    int (*close)(mat_t *file);                                                  // Mat_Close
    matvar_t *(*read_next_info)(mat_t *file);              // Mat_VarReadNextInfo
    int (*read_data)(mat_t *file, matvar_t *variable);     // Mat_VarReadDataAll
    unsigned (*count_fields)(matvar_t *variable);          // Mat_VarGetNumberOfFields
    char *const *(*field_names)(const matvar_t *variable); // Mat_VarGetStructFieldnames
    void (*free_variable)(matvar_t *variable);             // Mat_VarFree
} Matio;

// The job may run in another process. It can hand back only what it stores in the `context_size`
// bytes of its context, and what it writes to files that were open before.
typedef struct {
    bool (*run)(const Matio *matio, void *context, Error *error);
    void *context;
    size_t context_size;
    int64_t most_bytes; // of memory
    double most_s;      // of processor time
} MatioJob;

// Fails if the job does, or crashes, or passes a limit, or if matio is not installed.
bool matio_run(const MatioJob *job, Error *error);
