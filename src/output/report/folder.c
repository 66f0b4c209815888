#include "output/report/folder.h"

#include "base/os/safe_file.h"
#include "base/os/worker.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define CONTENTS_START "<meta name=\"pulselock-files\" content=\""

// No file of a report comes near this size.
enum { MOST_FILE_BYTES = 1 << 28 };

// The file at this place among those of all the chapters, or NULL past the last.
static const ReportFile *file_at(const Report *reports, size_t count, size_t index) {
    for (size_t i = 0; i < count; index -= reports[i++].file_count) {
        if (index < reports[i].file_count) {
            return &reports[i].files[index];
        }
    }
    return NULL;
}

static uint64_t hash_of(FileContent content) {
    return text_hash(TEXT_EMPTY_HASH, content.bytes, content.size);
}

void folder_write_contents(FILE *stream, const Report *reports, size_t count) {
    fputs(CONTENTS_START, stream);
    const ReportFile *file;
    for (size_t i = 0; (file = file_at(reports, count, i)) != NULL; i++) {
        fprintf(stream, " %s=%016" PRIx64, file->name, hash_of(file->content));
    }
    fputs("\">\n", stream);
}

bool folder_path(const char *folder, const char *name, char path[PATH_SIZE], Error *error) {
    return snprintf(path, PATH_SIZE, "%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/",
                    name) < PATH_SIZE ||
           fail_usage(error, "the folder's name is too long: give another");
}

static bool has_file(const Report *reports, size_t count, const char *name) {
    const ReportFile *file;
    for (size_t i = 0; (file = file_at(reports, count, i)) != NULL; i++) {
        if (strcmp(file->name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void remove_if_unchanged(const char *folder, const char *name, uint64_t hash) {
    char path[PATH_SIZE];
    FileContent file = {0};
    if (folder_path(folder, name, path, &(Error){0}) &&
        disk_load(path, MOST_FILE_BYTES, &file) == 0 && hash_of(file) == hash) {
        disk_remove_file(path);
    }
    free(file.bytes);
}

// A name with any other character, such as a slash, is none of ours and ends the list.
static void remove_stale_files(const char *folder, const Report *reports, size_t count,
                               char *old_page) {
    char *next = strstr(old_page, CONTENTS_START);
    next = next != NULL ? next + strlen(CONTENTS_START) : NULL;
    while (next != NULL && *next == ' ') {
        const char *name = next + 1;
        next += 1 + strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-.");
        if (*next != '=') {
            return;
        }
        *next = '\0';
        uint64_t hash = strtoull(next + 1, &next, 16);
        if (!has_file(reports, count, name)) {
            remove_if_unchanged(folder, name, hash);
        }
    }
}

// Every folder on the way to a file, as mkdir -p does.
static bool make_folders(char *path, Error *error) {
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        int cause = disk_make_folder(path) ? 0 : errno;
        if (disk_path_kind(path) != PATH_FOLDER) {
            return cause == EEXIST
                       ? fail(error, "%s is a file: give -o a folder for the report", path)
                       : safe_file_fail(path, cause, error);
        }
        *slash = '/';
    }
    return true;
}

static bool write_beside(SafeFile *file, const char *folder, const ReportFile *from, Error *error) {
    char path[PATH_SIZE];
    if (!folder_path(folder, from->name, path, error) || !safe_file_open(file, path, error)) {
        return false;
    }
    return (fwrite(from->content.bytes, 1, from->content.size, file->stream) ==
                from->content.size &&
            fflush(file->stream) == 0) ||
           safe_file_fail(path, errno, error);
}

bool folder_save(const char *folder, const Report *reports, size_t count, Error *error) {
    char path[PATH_SIZE];
    if (!folder_path(folder, REPORT_PAGE, path, error) || !make_folders(path, error)) {
        return false;
    }
    SafeFile *files = calloc(count * MOST_REPORT_FILES, sizeof *files);
    if (files == NULL) {
        return fail_memory(error);
    }
    FileContent old_page = {0};
    bool has_old_page = disk_load(path, MOST_FILE_BYTES, &old_page) == 0;
    bool is_whole = true;
    size_t opened = 0;
    for (const ReportFile *file; is_whole && (file = file_at(reports, count, opened)) != NULL;) {
        is_whole = write_beside(&files[opened++], folder, file, error);
    }

    // All is on disk, and what is left takes a moment: Ctrl-C waits for it.
    signals_hold();
    for (size_t i = 0; i < opened; i++) {
        is_whole = is_whole && safe_file_commit(&files[i], error);
        safe_file_abandon(&files[i]);
    }
    if (is_whole && has_old_page) {
        remove_stale_files(folder, reports, count, old_page.bytes);
    }
    signals_release();
    free(old_page.bytes);
    free(files);
    return is_whole;
}
