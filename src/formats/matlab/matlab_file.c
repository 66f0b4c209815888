// Reads a MATLAB file of version 4 to 7.3, by way of the text table that is made from it.
#include "formats/format.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/text.h"
#include "formats/description_file.h"
#include "formats/matlab/extract.h"
#include "formats/matlab/mat_header.h"

#include <stdlib.h>
#include <string.h>

static bool is_matlab(int descriptor, const char *path) {
    (void)path;
    return mat_header_read(descriptor).version != NULL;
}

// The library opens files only by name, which what came through a pipe does not have.
static bool extract_by_name(int descriptor, const char *path, const FileOptions *options, int table,
                            Extract *extract, Error *error) {
    int64_t size = disk_size(descriptor);
    if (disk_is_named(descriptor, path)) {
        return matlab_extract(path, size, options, table, extract, error);
    }
    char name[PATH_SIZE];
    int copy = disk_open_named_temporary(name);
    bool is_ok = ((copy >= 0 && disk_copy(descriptor, copy)) || disk_fail_temporary(error)) &&
                 matlab_extract(name, size, options, table, extract, error);
    if (copy >= 0) {
        disk_remove_file(name);
        disk_close(copy);
    }
    return is_ok;
}

// The table's reader speaks of its header and its column of times, which the user has never seen.
static void speak_of_variables(char *text, size_t size, const Extract *extract) {
    const char *const words[][2] = {{"the header's '", extract->rate_from},
                                    {"column '", extract->time_from}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        char *start = strstr(text, words[i][0]);
        const char *end = start != NULL ? strchr(start + strlen(words[i][0]), '\'') : NULL;
        if (end != NULL && words[i][1][0] != '\0') {
            char rest[ERROR_MESSAGE_SIZE];
            text_copy(rest, sizeof rest, end + 1);
            *start = '\0';
            text_append(text, size, "%s%s", words[i][1], rest);
        }
    }
}

static void rename_parts(Source *source, MatHeader header, const Extract *extract) {
    SourceInfo *info = &source->info;
    info->format[0] = '\0';
    text_append(info->format, sizeof info->format, "MATLAB file, version %s: %s", header.version,
                extract->variables);
    speak_of_variables(info->rate_from, sizeof info->rate_from, extract);
    for (size_t i = 0; i < source->warnings.count; i++) {
        speak_of_variables(source->warnings.items[i].message, WARNING_MESSAGE_SIZE, extract);
    }
    warnings_merge(&source->warnings, &extract->warnings);
    for (Channel *channel = info->channels; channel < info->channels + info->channel_count;
         channel++) {
        // The table leaves out a channel with no values, so its title tells which one this is.
        size_t index = strtoul(channel->name + strlen("ch"), NULL, 10) - 1;
        if (index < SOURCE_MOST_CHANNELS) {
            text_copy(channel->name, sizeof channel->name, extract->names[index]);
        }
    }
}

// A workspace that was saved again still holds the description, but `data` may have been scaled
// since, and another variable may hold anything that was made from it.
static bool describe(Source *source, MatHeader header, const Extract *extract, Error *error) {
    SourceInfo *info = &source->info;
    SourceInfo plain = *info;
    if (extract->description[0] != '\0' &&
        !description_parse(extract->description, NULL, "the variable pulselock", source, error)) {
        return false;
    }
    if (!header.is_own) {
        info->derivation = DERIVED_NOT;
        memcpy(info->channels, plain.channels, sizeof plain.channels);
    }
    if (!extract->is_data) {
        plain.is_simulated = info->is_simulated;
        *info = plain;
    }
    return true;
}

static Source *read_table(int table, const char *path, const FileOptions *options, MatHeader header,
                          const Extract *extract, Error *error) {
    FileOptions of_table = {.rate_hz = options->rate_hz,
                            .protocol = PROTOCOL_TEXT,
                            .decimal = DECIMAL_POINT,
                            .rows_as_written = options->rows_as_written,
                            .progress = options->progress};
    Source *source = TABLE_FORMAT.open(table, path, &of_table, &(bool){true}, error);
    if (source == NULL) {
        speak_of_variables(error->message, sizeof error->message, extract);
        return NULL;
    }
    rename_parts(source, header, extract);
    if (!describe(source, header, extract, error)) {
        source_close(source);
        return NULL;
    }
    return source;
}

static Source *open_matlab(int descriptor, const char *path, const FileOptions *options,
                           bool *is_match, Error *error) {
    *is_match = true;
    MatHeader header = mat_header_read(descriptor);
    Extract *extract = malloc(sizeof *extract);
    int table = disk_open_temporary();
    bool is_extracted =
        (table >= 0 || disk_fail_temporary(error)) && (extract != NULL || fail_memory(error)) &&
        (!header.is_cut ||
         fail(error, "this MATLAB file is cut off or damaged: copy or save it again")) &&
        extract_by_name(descriptor, path, options, table, extract, error);
    if (!is_extracted) {
        error_set(error, error->is_usage, "%s: %s", text_input_name(path), error->message);
    }
    Source *source = is_extracted ? read_table(table, path, options, header, extract, error) : NULL;
    disk_close(table);
    free(extract);
    return source;
}

const Format MATLAB_FORMAT = {"matlab", is_matlab, open_matlab};
