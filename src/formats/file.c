#include "formats/file.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "formats/description_file.h"
#include "formats/format.h"

#include <math.h>

enum { BLOCK_VALUES = 8192 };

// Tables have no signature, so they come last and take whatever is left.
static const Format *const FORMATS[] = {&MATLAB_FORMAT, &AUDIO_FORMAT, &TABLE_FORMAT};

Source *file_open(const char *path, const FileOptions *options, Error *error) {
    int descriptor = disk_open_input(path, error);
    Source *source = NULL;
    bool is_match = false;
    for (size_t i = 0; descriptor >= 0 && !is_match && i < COUNT_OF(FORMATS); i++) {
        is_match = FORMATS[i]->match == NULL || FORMATS[i]->match(descriptor, path);
        source = is_match ? FORMATS[i]->open(descriptor, path, options, &is_match, error) : NULL;
        if (source != NULL && FORMATS[i] == &TABLE_FORMAT &&
            !description_load(path, descriptor, source, error)) {
            source_close(source);
            source = NULL;
        }
    }
    disk_close(descriptor);
    return source;
}

bool file_pour(Source *source, FrameTaker *take, void *context, Progress progress, Error *error) {
    float frames[BLOCK_VALUES];
    const int64_t total = source->info.frame_count;
    const int64_t block = (int64_t)(BLOCK_VALUES / source->info.channel_count);
    for (int64_t done = 0; done < total; done += block) {
        size_t wanted = (size_t)(total - done < block ? total - done : block);
        size_t count = 0;
        if (!source_read_fully(source, frames, wanted, &count, error)) {
            return false;
        }
        // What a damaged file fails to deliver is a gap, which its source warns of.
        for (size_t i = count * source->info.channel_count; i < wanted * source->info.channel_count;
             i++) {
            frames[i] = NAN;
        }
        if (!take(context, done, frames, wanted, error)) {
            return false;
        }
        if (progress.report != NULL) {
            progress.report(progress.context, (double)done / (double)total);
        }
    }
    return true;
}
