// Output that is whole or absent: written beside its target, and renamed over it when complete.
#pragma once

#include "base/constants.h"
#include "base/error.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    char path[PATH_SIZE];
    char temporary[PATH_SIZE]; // empty for "-", a pipe or a device, which are written directly
} SafeFile;

// "-" is standard output. The SafeFile must stay where it is until it is committed or abandoned.
bool safe_file_open(SafeFile *file, const char *path, Error *error);

// Closes the file and puts it in place. After any failed write, the old file stays instead.
bool safe_file_commit(SafeFile *file, Error *error);

// Closes the file and leaves the old one. Harmless on a closed or all-zero SafeFile.
void safe_file_abandon(SafeFile *file);

// Fails with the remedy that goes with this errno of a write.
bool safe_file_fail(const char *path, int cause, Error *error);

// Removes the temporary of every open SafeFile. Safe in a signal handler.
void safe_file_remove_temporaries(void);

// The path of the empty file that standard output is redirected to. False if there is none.
bool safe_file_name_standard_output(char path[PATH_SIZE]);

// Fails if writing `output` would replace `input`, under whatever name. Either may be NULL.
bool safe_file_spares(const char *output, const char *input, Error *error);
