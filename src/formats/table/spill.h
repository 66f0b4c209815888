// Bytes that are written once and read in any order: in memory, and in a temporary file if many.
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

// All zeros is empty.
typedef struct {
    unsigned char *items; // the last bytes, which are not in the file
    size_t count, capacity;
    int descriptor; // open once there are bytes in the file
    uint64_t written;
} Spill;

bool spill_append(Spill *spill, const void *bytes, size_t size, Error *error);

// The bytes must have been appended.
bool spill_read(const Spill *spill, uint64_t offset, void *bytes, size_t size, Error *error);

void spill_free(Spill *spill);
