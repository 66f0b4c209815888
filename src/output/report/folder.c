#include "output/report/folder.h"

#include "base/os/safe_file.h"
#include "base/os/worker.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define CONTENTS_START "<meta name=\"pulselock-files\" content=\""

// The line of contents lies within this much of the page's start.
enum { HEAD_SIZE = 2048 };

// No file of a report comes near this size.
enum { MOST_FILE_BYTES = 1 << 28 };

void folder_write_contents(FILE *stream, const Report *report) {
    fputs(CONTENTS_START, stream);
    for (size_t i = 0; i < report->file_count; i++) {
        const ReportFile *file = &report->files[i];
        fprintf(stream, " %s=%016" PRIx64, file->name,
                text_hash(TEXT_EMPTY_HASH, file->content.bytes, file->content.size));
    }
    fputs("\">\n", stream);
}

bool folder_path(const char *folder, const char *name, char path[PATH_SIZE], Error *error) {
    return snprintf(path, PATH_SIZE, "%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/",
                    name) < PATH_SIZE ||
           fail_usage(error, "the folder's name is too long: give another");
}

static void read_head(const char *path, char head[HEAD_SIZE]) {
    FileContent page;
    text_copy(head, HEAD_SIZE, disk_load(path, MOST_FILE_BYTES, &page) == 0 ? page.bytes : "");
    free(page.bytes);
}

static bool is_listed_unchanged(const char *contents, const char *name, const char *path) {
    char entry[2 * REPORT_NAME_SIZE];
    snprintf(entry, sizeof entry, " %s=", name);
    FileContent file = {0};
    bool is_listed =
        strstr(contents, entry) != NULL && disk_load(path, MOST_FILE_BYTES, &file) == 0;
    text_append(entry, sizeof entry, "%016" PRIx64,
                text_hash(TEXT_EMPTY_HASH, file.bytes, file.size));
    free(file.bytes);
    return is_listed && strstr(contents, entry) != NULL;
}

static bool has_file(const Report *report, const char *name) {
    for (size_t i = 0; i < report->file_count; i++) {
        if (strcmp(report->files[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void remove_stale_figures(const char *folder, const Report *report, const char *old_head) {
    const char *contents = strstr(old_head, CONTENTS_START);
    for (FigureKind kind = 0; contents != NULL && kind < FIGURE_KIND_COUNT; kind++) {
        for (FigureFormat format = FORMAT_PNG; format <= FORMAT_SCRIPT; format++) {
            char name[REPORT_NAME_SIZE];
            char path[PATH_SIZE];
            snprintf(name, sizeof name, "%s.%s", FIGURE_NAMES[kind], FIGURE_ENDINGS[format]);
            if (!has_file(report, name) && folder_path(folder, name, path, &(Error){0}) &&
                is_listed_unchanged(contents, name, path)) {
                disk_remove_file(path);
            }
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

bool folder_save(const char *folder, const Report *report, Error *error) {
    char path[PATH_SIZE];
    char old_head[HEAD_SIZE];
    if (!folder_path(folder, REPORT_PAGE, path, error) || !make_folders(path, error)) {
        return false;
    }
    read_head(path, old_head);
    SafeFile *files = calloc(MOST_REPORT_FILES, sizeof *files);
    if (files == NULL) {
        return fail_memory(error);
    }
    bool is_whole = true;
    for (size_t i = 0; is_whole && i < report->file_count; i++) {
        is_whole = write_beside(&files[i], folder, &report->files[i], error);
    }

    // All is on disk, and what is left takes a moment: Ctrl-C waits for it.
    signals_hold();
    for (size_t i = 0; i < report->file_count; i++) {
        is_whole = is_whole && safe_file_commit(&files[i], error);
        safe_file_abandon(&files[i]);
    }
    if (is_whole) {
        remove_stale_figures(folder, report, old_head);
    }
    signals_release();
    free(files);
    return is_whole;
}
