// Unpacks the variables of a MATLAB file of version 4 to 7 into matio's structures.
// The formats are those of MathWorks' "MAT-File Format".
#pragma once

#include "base/os/disk.h"

#include <matio.h>
#include <stdbool.h>

typedef struct {
    unsigned char *next;
    size_t left;
} Bytes;

// All that is unpacked lives as long as this does. Start it with mat_elements_start.
typedef struct {
    Bytes unread;
    bool is_version_4, is_big_endian, is_damaged;
    double room; // bytes that may still be allocated
    struct {
        void **items;
        size_t count, capacity;
    } allocations;
} MatElements;

// The variables point into the file's bytes, which they may change.
MatElements mat_elements_start(FileContent file, double most_bytes);

// The next variable with its values. NULL at the end, and where the file is damaged.
matvar_t *mat_elements_next(MatElements *mat);

// Of a struct.
unsigned mat_elements_count_fields(matvar_t *variable);
char *const *mat_elements_field_names(const matvar_t *variable);

void mat_elements_free(MatElements *mat);
