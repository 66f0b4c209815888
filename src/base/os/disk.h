// Files and folders. An open file is a descriptor; a negative one is a failure.
// A call that takes no Error leaves the cause of its failure in errno.
#pragma once

#include "base/constants.h"
#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

// Free `bytes` when done.
typedef struct {
    char *bytes;
    size_t size;
} FileContent;

typedef enum { PATH_NONE, PATH_FILE, PATH_FOLDER, PATH_PIPE, PATH_DEVICE, PATH_OTHER } PathKind;

PathKind disk_path_kind(const char *path);
bool disk_make_folder(const char *path);
bool disk_remove_file(const char *path);

// A file that is not empty and can be read in any order. Standard input ("-") and pipes are copied
// to a temporary file first. The message of a failure has the path.
int disk_open_input(const char *path, Error *error);

// A plain file, for reading. Anything else is a failure, and is never waited for.
int disk_open_plain(const char *path);

// A file in TMPDIR: without a name, or with one for the caller to remove.
int disk_open_temporary(void);
int disk_open_named_temporary(char path[PATH_SIZE]);

// An empty file, to write and read back. With `must_be_new`, one that exists gives EEXIST.
// It is locked until it is closed, and one that another program has locked gives EWOULDBLOCK.
int disk_create(const char *path, bool must_be_new);

// Locks a file until its last descriptor is closed. False only if another program holds the lock.
bool disk_lock(int descriptor);
bool disk_is_locked(const char *path);

// Whether the path still leads to this open file.
bool disk_is_named(int descriptor, const char *path);

// Copies the whole of one open file to the start of another.
bool disk_copy(int from, int to);

// A descriptor of its own for a file that is open.
int disk_duplicate(int descriptor);
int disk_duplicate_stream(FILE *stream);

// Each returns how many bytes it moved. Unless it failed, errno is 0 afterwards.
size_t disk_read(int descriptor, int64_t offset, void *bytes, size_t size);
size_t disk_write(int descriptor, int64_t offset, const void *bytes, size_t size);

// Negative for what is no plain file.
int64_t disk_size(int descriptor);

bool disk_is_terminal(FILE *stream);
bool disk_truncate(int descriptor, int64_t size);

// Harmless on a negative descriptor.
bool disk_close(int descriptor);

// Each reads a whole file and puts a zero after it. Returns 0 or the error number, which is EFBIG
// for what is no plain file of up to `most` bytes. Free the content either way.
int disk_load(const char *path, int64_t most, FileContent *content);
int disk_load_open(int descriptor, int64_t most, FileContent *content);

// A stream that writes into memory; the content is complete once it is closed. NULL on failure.
FILE *disk_open_memory(FileContent *content);

// Each fails with the cause in errno, and its remedy.
bool disk_fail_reading(Error *error);
bool disk_fail_temporary(Error *error);
