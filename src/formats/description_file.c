#include "formats/description_file.h"

#include "base/os/disk.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "formats/description.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 1, CHECKSUM_SIZE = 17, MOST_BYTES = 1 << 20 };

#define REMEDY "write the table again, or give --signal and --wavelengths"

bool description_path(const char *table_path, char path[PATH_SIZE]) {
    return snprintf(path, PATH_SIZE, "%s.json", table_path) < PATH_SIZE;
}

// Carriage returns do not count, since mail and version control add them without changing a value.
static bool take_checksum(int descriptor, char checksum[CHECKSUM_SIZE]) {
    char bytes[65536];
    uint64_t hash = TEXT_EMPTY_HASH;
    int64_t done = 0;
    for (size_t size; (size = disk_read(descriptor, done, bytes, sizeof bytes)) > 0;) {
        size_t kept = 0;
        for (size_t i = 0; i < size; i++) {
            bytes[kept] = bytes[i];
            kept += bytes[i] != '\r';
        }
        hash = text_hash(hash, bytes, kept);
        done += (int64_t)size;
    }
    bool is_read = errno == 0;
    snprintf(checksum, CHECKSUM_SIZE, "%016" PRIx64, hash);
    return is_read;
}

char *description_text(const SourceInfo *info, const char *checksum) {
    json_t *object = description_add(
        json_pack("{si ss*}", DESCRIPTION_KEY, FORMAT_VERSION, "table_checksum", checksum), info,
        sizeof info->channels[0].name);
    char *text = json_dumps(object, JSON_ENSURE_ASCII);
    json_decref(object);
    return text;
}

bool description_save(const char *table_path, const SourceInfo *info, Error *error) {
    int descriptor = disk_open_plain(table_path);
    if (descriptor < 0) {
        return true;
    }
    char path[PATH_SIZE];
    char checksum[CHECKSUM_SIZE];
    bool is_ready =
        (take_checksum(descriptor, checksum) || safe_file_fail(table_path, EIO, error)) &&
        (description_path(table_path, path) || safe_file_fail(table_path, ENAMETOOLONG, error));
    disk_close(descriptor);
    char *text = is_ready ? description_text(info, checksum) : NULL;
    SafeFile file;
    bool is_open =
        is_ready && (text != NULL || fail_memory(error)) && safe_file_open(&file, path, error);
    if (is_open) {
        fprintf(file.stream, "%s\n", text);
    }
    free(text);
    return is_open && safe_file_commit(&file, error);
}

bool description_parse(const char *text, const char *checksum, const char *name, Source *source,
                       Error *error) {
    json_t *object = json_loads(text, 0, NULL);
    double version = json_number_value(json_object_get(object, DESCRIPTION_KEY));
    const char *stated = json_string_value(json_object_get(object, "table_checksum"));
    SourceInfo described = source->info;
    if (version != FORMAT_VERSION || (checksum != NULL && stated == NULL) ||
        !description_apply(object, &described)) {
        warnings_add(&source->warnings, WARNING_AMBIGUOUS,
                     "%s is damaged, so the capture is read without its description: " REMEDY,
                     name);
    } else if (checksum != NULL && strcmp(stated, checksum) != 0) {
        warnings_add(&source->warnings, WARNING_AMBIGUOUS,
                     "the table has been edited or replaced since %s described it, so it is read "
                     "without that: " REMEDY "; or remove that file",
                     name);
    } else {
        source->info = described;
    }
    json_decref(object);
    return version <= FORMAT_VERSION ||
           fail(error,
                "%s is a description of version %g, which is newer than this program: update "
                "pulselock",
                name, version);
}

bool description_load(const char *table_path, int descriptor, Source *table, Error *error) {
    char path[PATH_SIZE];
    char checksum[CHECKSUM_SIZE];
    FileContent content = {0};
    // Another program's file of that name is none of our business.
    bool is_ours = strcmp(table_path, "-") != 0 && description_path(table_path, path) &&
                   disk_load(path, MOST_BYTES, &content) == 0 &&
                   text_occurs_in(DESCRIPTION_KEY, content.bytes, content.size);
    bool is_ok = !is_ours || ((take_checksum(descriptor, checksum) || disk_fail_reading(error)) &&
                              description_parse(content.bytes, checksum, path, table, error));
    free(content.bytes);
    return is_ok;
}
