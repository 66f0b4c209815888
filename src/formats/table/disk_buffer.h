// A growing buffer of bytes that moves to a temporary file once it is large.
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
} DiskBuffer;

bool disk_buffer_append(DiskBuffer *buffer, const void *bytes, size_t size, Error *error);

// The bytes must have been appended.
bool disk_buffer_read(const DiskBuffer *buffer, uint64_t offset, void *bytes, size_t size,
                      Error *error);

void disk_buffer_free(DiskBuffer *buffer);
