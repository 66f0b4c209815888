#include "output/report/folder.h"

#include "base/os/safe_file.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CONTENTS_START "<meta name=\"pulselock-files\" content=\""

// The line of contents lies within this much of the page's start.
enum { HEAD_SIZE = 2048 };

// FNV-1a, which is enough to tell an edited file from an untouched one.
static const uint64_t EMPTY_HASH = 0xCBF29CE484222325;

static uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001B3;
    }
    return hash;
}

void folder_write_contents(FILE *stream, const Report *report) {
    fputs(CONTENTS_START, stream);
    for (size_t i = 0; i < report->file_count; i++) {
        const ReportFile *file = &report->files[i];
        fprintf(stream, " %s=%016" PRIx64, file->name,
                hash_bytes(EMPTY_HASH, file->content.bytes, file->content.size));
    }
    fputs("\">\n", stream);
}

bool folder_path(const char *folder, const char *name, char path[PATH_MAX], Error *error) {
    return snprintf(path, PATH_MAX, "%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/",
                    name) < PATH_MAX ||
           fail_usage(error, "the folder's name is too long: give another");
}

// NULL unless it is a plain file that can be read.
static FILE *open_plain(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
}

static void read_head(const char *path, char head[HEAD_SIZE]) {
    FILE *stream = open_plain(path);
    head[stream != NULL ? fread(head, 1, HEAD_SIZE - 1, stream) : 0] = '\0';
    if (stream != NULL) {
        fclose(stream);
    }
}

static bool is_listed_unchanged(const char *contents, const char *name, const char *path) {
    char entry[2 * REPORT_NAME_SIZE];
    snprintf(entry, sizeof entry, " %s=", name);
    FILE *stream = strstr(contents, entry) != NULL ? open_plain(path) : NULL;
    if (stream == NULL) {
        return false;
    }
    uint64_t hash = EMPTY_HASH;
    char block[4096];
    for (size_t size; (size = fread(block, 1, sizeof block, stream)) > 0;) {
        hash = hash_bytes(hash, block, size);
    }
    fclose(stream);
    text_append(entry, sizeof entry, "%016" PRIx64, hash);
    return strstr(contents, entry) != NULL;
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
            char path[PATH_MAX];
            snprintf(name, sizeof name, "%s.%s", FIGURE_NAMES[kind], FIGURE_ENDINGS[format]);
            if (!has_file(report, name) && folder_path(folder, name, path, &(Error){0}) &&
                is_listed_unchanged(contents, name, path)) {
                unlink(path);
            }
        }
    }
}

// Every folder on the way to a file, as mkdir -p does.
static bool make_folders(char *path, Error *error) {
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        struct stat status;
        *slash = '\0';
        int cause = mkdir(path, ACCESSPERMS) == 0 ? 0 : errno;
        bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
        if (!is_folder && cause == EEXIST) {
            return fail(error, "%s is a file: give -o a folder for the report", path);
        }
        if (!is_folder) {
            return safe_file_fail(path, cause, error);
        }
        *slash = '/';
    }
    return true;
}

static bool write_beside(SafeFile *file, const char *folder, const ReportFile *from, Error *error) {
    char path[PATH_MAX];
    if (!folder_path(folder, from->name, path, error) || !safe_file_open(file, path, error)) {
        return false;
    }
    return (fwrite(from->content.bytes, 1, from->content.size, file->stream) ==
                from->content.size &&
            fflush(file->stream) == 0) ||
           safe_file_fail(path, errno, error);
}

bool folder_save(const char *folder, const Report *report, Error *error) {
    char path[PATH_MAX];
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
    sigset_t every;
    sigset_t before;
    sigfillset(&every);
    pthread_sigmask(SIG_BLOCK, &every, &before);
    for (size_t i = 0; i < report->file_count; i++) {
        is_whole = is_whole && safe_file_commit(&files[i], error);
        safe_file_abandon(&files[i]);
    }
    if (is_whole) {
        remove_stale_figures(folder, report, old_head);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    free(files);
    return is_whole;
}
