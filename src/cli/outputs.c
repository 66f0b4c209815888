#include "cli/outputs.h"

#include "base/constants.h"
#include "base/os/safe_file.h"
#include "formats/audio/audio_file.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool holds_something(const char *output) {
    struct stat status;
    return output != NULL && strcmp(output, "-") != 0 && stat(output, &status) == 0 &&
           S_ISREG(status.st_mode) && status.st_size > 0;
}

bool outputs_spare_recording(const char *output, Error *error) {
    if (!holds_something(output)) {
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

bool outputs_spare_capture(const char *output, Error *error) {
    Source *old = holds_something(output) ? file_open(output, &(FileOptions){0}, error) : NULL;
    bool is_precious = old != NULL && !old->info.is_simulated;
    source_close(old);
    if (is_precious) {
        return fail(
            error,
            "%s holds a capture that is not simulated: choose another name, or remove it first",
            output);
    }
    // A recording that is damaged, or of a newer version, does not open.
    return outputs_spare_recording(output, error);
}

bool outputs_spare_files_read(const char *output, const char *capture,
                              const AnalysisOptions *options, Error *error) {
    char markers[PATH_SIZE];
    return safe_file_spares(output, capture, error) &&
           (capture == NULL || !markers_path(capture, markers, sizeof markers) ||
            safe_file_spares(output, markers, error)) &&
           safe_file_spares(output, options->reference, error) &&
           safe_file_spares(output, options->vitals.curve.path, error);
}

bool outputs_spare_inputs(const char *output, const char *capture, const AnalysisOptions *options,
                          Error *error) {
    return outputs_spare_files_read(output, capture, options, error) &&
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
