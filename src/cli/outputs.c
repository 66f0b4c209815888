#include "cli/outputs.h"

#include "base/safe_file.h"
#include "source/audio_file.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool outputs_spare_recording(const char *output, Error *error) {
    struct stat status;
    if (output == NULL || stat(output, &status) != 0 || !S_ISREG(status.st_mode)) {
        return true;
    }
    int descriptor = open(output, O_RDONLY | O_CLOEXEC);
    bool is_audio = false;
    Source *source = descriptor >= 0 ? audio_file_open(descriptor, output, &is_audio, error) : NULL;
    if (source == NULL && descriptor >= 0) {
        close(descriptor);
    }
    bool is_precious = is_audio && (source == NULL || !source->info.is_simulated);
    source_close(source);
    return !is_precious ||
           fail(error, "%s holds a recording: choose another name, or remove it first", output);
}

bool outputs_spare_inputs(const char *output, const char *capture, const AnalysisOptions *options,
                          Error *error) {
    char markers[PATH_MAX];
    return safe_file_spares(output, capture, error) &&
           (!markers_path(capture, markers, sizeof markers) ||
            safe_file_spares(output, markers, error)) &&
           safe_file_spares(output, options->reference, error) &&
           safe_file_spares(output, options->vitals.curve.path, error) &&
           outputs_spare_recording(output, error);
}

bool outputs_differ(const char *const *paths, size_t count, Error *error) {
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < i && paths[i] != NULL; k++) {
            if (paths[k] != NULL &&
                (strcmp(paths[i], paths[k]) == 0 || !safe_file_spares(paths[i], paths[k], error))) {
                return fail_usage(error, "two outputs both go to %s: give each a name of its own",
                                  paths[i]);
            }
        }
    }
    return true;
}
