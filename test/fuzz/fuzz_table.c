// A saved table or stream, from its bytes to its last frame.
#include "formats/format.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

// A gap may imply far more frames than are worth reading here.
enum { BLOCK_VALUES = 4096 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_from(Source *source, int64_t frame) {
    float frames[BLOCK_VALUES];
    size_t width = source->info.channel_count;
    size_t wanted = BLOCK_VALUES / width;
    size_t left = (size_t)(source->info.frame_count - frame);
    size_t count = 0;
    Error error;
    if (!source_seek(source, frame, &error) ||
        !source_read_fully(source, frames, wanted, &count, &error) ||
        count != (left < wanted ? left : wanted)) {
        abort();
    }
    for (size_t i = 0; i < count * width; i++) {
        if (isinf(frames[i])) {
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    int descriptor = memfd_create("table", 0);
    if (write(descriptor, data, size) != (ssize_t)size) {
        abort();
    }
    FileOptions options = {.rows_as_written = size % 5 == 0, .rate_hz = size % 7 == 0 ? 100 : 0};
    Error error;
    Source *source = TABLE_FORMAT.open(descriptor, "table", &options, &(bool){true}, &error);
    close(descriptor);
    if (source != NULL) {
        if (source->info.rate_hz <= 0 || isinf(source->info.rate_hz) ||
            source->info.frame_count < 0) {
            abort();
        }
        read_from(source, source->info.frame_count - (source->info.frame_count > 0));
        read_from(source, source->info.frame_count / 2);
        read_from(source, 0);
    }
    source_close(source);
    return 0;
}
