#include "formats/file.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "formats/format.h"

// Tables have no signature, so they come last and take whatever is left.
static const Format *const FORMATS[] = {&AUDIO_FORMAT, &TABLE_FORMAT};

Source *file_open(const char *path, const FileOptions *options, Error *error) {
    int descriptor = disk_open_input(path, error);
    Source *source = NULL;
    bool is_match = false;
    for (size_t i = 0; descriptor >= 0 && !is_match && i < COUNT_OF(FORMATS); i++) {
        is_match = FORMATS[i]->match == NULL || FORMATS[i]->match(descriptor, path);
        source = is_match ? FORMATS[i]->open(descriptor, path, options, &is_match, error) : NULL;
    }
    disk_close(descriptor);
    return source;
}
