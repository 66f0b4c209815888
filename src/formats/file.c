#include "formats/file.h"

#include "base/text.h"
#include "formats/audio/audio_file.h"
#include "formats/file_input.h"
#include "formats/table/table_source.h"

#include <unistd.h>

Source *file_open(const char *path, const FileOptions *options, Error *error) {
    int descriptor = file_input_open(path, error);
    if (descriptor < 0) {
        return NULL;
    }
    bool is_audio = false;
    Source *source = audio_file_open(descriptor, path, &is_audio, error);
    if (source != NULL) {
        if (options->rate_hz > 0) {
            source->info.rate_hz = options->rate_hz;
            text_copy(source->info.rate_from, sizeof source->info.rate_from, "--rate");
        }
        return source;
    }
    if (!is_audio) {
        source = table_source_open(descriptor, options, error);
        if (source == NULL) {
            fail(error, "%s: %s", text_input_name(path), error->message);
        }
    }
    close(descriptor);
    return source;
}
