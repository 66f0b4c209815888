// matio would need all samples in memory at once and does not report a full disk, so the three
// plain matrices are written here. Each is a tag, then its class, size, name and values, and each
// of those has a tag of its own and is padded to 8 bytes. The header says which byte order it is.
#include "formats/matlab/matlab_writer.h"

#include "base/array.h"
#include "base/os/safe_file.h"
#include "formats/description_file.h"
#include "formats/matlab/mat_header.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

// The format's numbers for the types of data, and for the classes of a matrix.
enum {
    TYPE_INT8 = 1,
    TYPE_INT32 = 5,
    TYPE_UINT32 = 6,
    TYPE_DOUBLE = 9,
    TYPE_MATRIX = 14,
    TYPE_UTF8 = 16
};
enum { CLASS_CHAR = 4, CLASS_DOUBLE = 6 };

enum { ALIGNMENT = 8, BLOCK_VALUES = 4096 };

// MATLAB loads no variable of 2 GiB from a file of this version.
static const double MOST_DATA_BYTES = 2e9;

typedef struct {
    SafeFile file;
    const SourceInfo *info;
    long data_offset;
} Writer;

static size_t padded(size_t size) {
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static void put_tag(FILE *stream, uint32_t type, size_t size) {
    fwrite((uint32_t[]){type, (uint32_t)size}, sizeof(uint32_t), 2, stream);
}

static void put_padded(FILE *stream, const void *bytes, size_t size) {
    fwrite(bytes, 1, size, stream);
    fwrite((char[ALIGNMENT]){0}, 1, padded(size) - size, stream);
}

// All of a matrix but its values.
static void put_matrix_head(FILE *stream, const char *name, uint32_t class, size_t rows,
                            size_t columns) {
    size_t value_bytes = rows * columns * (class == CLASS_DOUBLE ? sizeof(double) : 1);
    const uint32_t flags[] = {class, 0};
    const uint32_t sizes[] = {(uint32_t)rows, (uint32_t)columns};
    put_tag(stream, TYPE_MATRIX,
            4 * (size_t)MAT_TAG_SIZE + sizeof flags + sizeof sizes + padded(strlen(name)) +
                padded(value_bytes));
    put_tag(stream, TYPE_UINT32, sizeof flags);
    put_padded(stream, flags, sizeof flags);
    put_tag(stream, TYPE_INT32, sizeof sizes);
    put_padded(stream, sizes, sizeof sizes);
    put_tag(stream, TYPE_INT8, strlen(name));
    put_padded(stream, name, strlen(name));
    put_tag(stream, class == CLASS_DOUBLE ? TYPE_DOUBLE : TYPE_UTF8, value_bytes);
}

static void put_head(FILE *stream, const SourceInfo *info, const char *description) {
    const uint16_t version_and_order[] = {0x0100, 'M' << 8 | 'I'};
    fprintf(stream, "%-*s", MAT_TEXT_SIZE, MAT_OWN_TEXT);
    put_tag(stream, 0, 0);
    fwrite(version_and_order, sizeof version_and_order, 1, stream);
    put_matrix_head(stream, "fs", CLASS_DOUBLE, 1, 1);
    put_padded(stream, &info->rate_hz, sizeof info->rate_hz);
    put_matrix_head(stream, "pulselock", CLASS_CHAR, 1, strlen(description));
    put_padded(stream, description, strlen(description));
    put_matrix_head(stream, "data", CLASS_DOUBLE, (size_t)info->frame_count, info->channel_count);
}

// A matrix is stored column after column, so each channel of a block goes to a place of its own.
static bool put_frames(void *context, int64_t first, const float *frames, size_t count,
                       Error *error) {
    Writer *writer = context;
    FILE *stream = writer->file.stream;
    size_t width = writer->info->channel_count;
    double values[BLOCK_VALUES];
    for (size_t channel = 0; channel < width; channel++) {
        int64_t place = (int64_t)channel * writer->info->frame_count + first;
        if (fseek(stream, writer->data_offset + (long)place * (long)sizeof(double), SEEK_SET) !=
            0) {
            return safe_file_fail(writer->file.path, errno, error);
        }
        for (size_t done = 0; done < count; done += BLOCK_VALUES) {
            size_t part = size_min(count - done, BLOCK_VALUES);
            for (size_t i = 0; i < part; i++) {
                values[i] = frames[(done + i) * width + channel];
            }
            fwrite(values, sizeof *values, part, stream);
        }
    }
    return !ferror(stream) || safe_file_fail(writer->file.path, errno, error);
}

bool matlab_write(Source *source, const char *path, Progress progress, Error *error) {
    const SourceInfo *info = &source->info;
    double frame_bytes = (double)(info->channel_count * sizeof(double));
    if ((double)info->frame_count * frame_bytes > MOST_DATA_BYTES) {
        return fail(
            error,
            "%s would pass the 2 GB that such a MATLAB file holds: write at most %.0f s at a time",
            path, MOST_DATA_BYTES / frame_bytes / info->rate_hz - 1);
    }
    Writer writer = {.info = info};
    char *description = description_text(info, NULL);
    bool is_ok =
        (description != NULL || fail_memory(error)) && safe_file_open(&writer.file, path, error);
    if (is_ok) {
        put_head(writer.file.stream, info, description);
        writer.data_offset = ftell(writer.file.stream);
        is_ok = file_pour(source, put_frames, &writer, progress, error) &&
                safe_file_commit(&writer.file, error);
    }
    safe_file_abandon(&writer.file);
    free(description);
    return is_ok;
}
