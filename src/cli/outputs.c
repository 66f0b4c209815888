#include "cli/outputs.h"

#include "base/os/disk.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "formats/description_file.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

bool outputs_may_replace(const char *output, unsigned kinds, Error *error) {
    if (output == NULL) {
        return true;
    }
    if (disk_is_locked(output)) {
        return safe_file_fail(output, EWOULDBLOCK, error);
    }
    // What goes to standard output is added to its file, and replaces nothing.
    FileKind old = disk_is_named(STDOUT_FILENO, output) ? KIND_NOTHING : file_kind(output);
    return old == KIND_NOTHING || (old & kinds) != 0 ||
           fail(error,
                "%s holds %s, and would be overwritten: choose another name, or remove it first",
                output, file_kind_name(old));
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

bool outputs_check(const char *output, unsigned kinds, const char *capture,
                   const AnalysisOptions *options, Error *error) {
    return outputs_spare_files_read(output, capture, options, error) &&
           outputs_may_replace(output, kinds, error);
}

bool outputs_find_marker_owner(const char *capture, char owner[PATH_SIZE]) {
    char markers[PATH_SIZE];
    char others[PATH_SIZE];
    int folder_length = (int)(text_base_name(capture) - capture);
    snprintf(owner, PATH_SIZE, "%.*s.", folder_length, capture);
    DIR *folder = markers_path(capture, markers, sizeof markers) ? opendir(owner) : NULL;
    bool is_found = false;
    for (struct dirent *entry; folder != NULL && !is_found && (entry = readdir(folder)) != NULL;) {
        snprintf(owner, PATH_SIZE, "%.*s%s", folder_length, capture, entry->d_name);
        is_found = strcmp(owner, capture) != 0 && markers_path(owner, others, sizeof others) &&
                   strcmp(others, markers) == 0 &&
                   (file_kind(owner) & (KIND_RECORDING | KIND_CAPTURE | KIND_SIMULATED)) != 0;
    }
    if (folder != NULL) {
        closedir(folder);
    }
    return is_found;
}

static bool check_recording_name(const char *output, Error *error) {
    static const char *const TABLE_ENDINGS[] = {".csv", ".tsv", ".txt", ".mat", ".xls", ".xlsx"};
    for (size_t i = 0; i < COUNT_OF(TABLE_ENDINGS); i++) {
        if (text_ends_with(output, TABLE_ENDINGS[i])) {
            int stem = (int)(strlen(output) - strlen(TABLE_ENDINGS[i]));
            return fail_usage(error,
                              "a recording is a WAV file, which %s is no name for: give -o "
                              "%.*s.wav, and afterwards use pulselock convert %.*s.wav -o %.*s%s",
                              output, stem, output, stem, output, stem, output,
                              text_ends_with(output, ".mat") ? ".mat" : ".csv");
        }
    }
    PathKind old = disk_path_kind(output);
    return (strcmp(output, "-") != 0 && (old == PATH_NONE || old == PATH_FILE)) ||
           fail_usage(error, "cannot record to %s, which is no plain file: give -o a file's name",
                      output);
}

bool outputs_may_record(const char *output, bool force, Error *error) {
    char markers[PATH_SIZE];
    char owner[PATH_SIZE];
    if (!markers_path(output, markers, sizeof markers)) {
        return fail_usage(error, "the recording's name is too long: give -o a shorter one");
    }
    // --force is meant for a recording, and is no reason to lose what never was one.
    const unsigned kept = KIND_CAPTURE | KIND_MARKERS | KIND_CALIBRATION | KIND_DESCRIPTION;
    if (!check_recording_name(output, error) || !outputs_may_replace(output, ~kept, error)) {
        return false;
    }
    bool exists = disk_path_kind(output) != PATH_NONE;
    bool has_markers = disk_path_kind(markers) != PATH_NONE;
    if (has_markers && outputs_find_marker_owner(output, owner)) {
        return fail(error, "%s holds the markers of %s: choose another name with -o", markers,
                    owner);
    }
    return force || (!exists && !has_markers) ||
           fail(error, "%s exists: choose another name with -o, or replace it with --force",
                exists ? output : markers);
}

bool outputs_place_description(const char *output, char table[PATH_SIZE], Error *error) {
    char path[PATH_SIZE];
    bool is_standard = strcmp(output, "-") == 0 || disk_is_named(STDOUT_FILENO, output);
    text_copy(table, PATH_SIZE, output);
    // With "> light.csv" the user has named a table as surely as with -o.
    if (is_standard ? !safe_file_name_standard_output(table) || !text_ends_with(table, ".csv")
                    : strncmp(output, "/dev/fd/", strlen("/dev/fd/")) == 0) {
        table[0] = '\0';
        return true;
    }
    return (description_path(table, path) || safe_file_fail(table, ENAMETOOLONG, error)) &&
           outputs_may_replace(path, KIND_DESCRIPTION, error);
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
