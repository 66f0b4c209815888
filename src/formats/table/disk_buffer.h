// A growing buffer of bytes that moves to a temporary file once it is large.
#pragma once

#include "base/error.h"

#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>

// All zeros is empty.
typedef struct {
    unsigned char *items; // the last bytes, which are not in the file
    size_t count, capacity;
    int descriptor; // open once there are bytes in the file
    uint64_t written;
    alignas(double) char window[65536]; // a copy of some bytes
    uint64_t window_start, window_end;
    int failure; // errno, once reading back has failed
} DiskBuffer;

bool disk_buffer_append(DiskBuffer *buffer, const void *bytes, size_t size, Error *error);

// The bytes must have been appended. Whether they could be read shows in disk_buffer_check.
void disk_buffer_read(DiskBuffer *buffer, uint64_t offset, void *bytes, size_t size);

// The same for a few bytes, valid until the next call. Fast near the last ones asked for.
const void *disk_buffer_view(DiskBuffer *buffer, uint64_t offset, size_t size);

bool disk_buffer_check(const DiskBuffer *buffer, Error *error);

void disk_buffer_free(DiskBuffer *buffer);
