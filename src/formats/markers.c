// A line is "START<tab>END<tab>TEXT", in seconds. Audacity follows a label that has a frequency
// range with a line that starts with a backslash.
#include "formats/markers.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/os/encoding.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "formats/table/text/timestamp.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// Some 20 000 labels, and 116 days.
enum { MOST_BYTES = 1 << 20 };
static const double LATEST_S = 1e7;

bool markers_path(const char *capture_path, char *path, size_t size) {
    const char *name = text_base_name(capture_path);
    const char *dot = strrchr(name, '.');
    size_t stem = dot != NULL && dot != name ? (size_t)(dot - capture_path) : strlen(capture_path);
    return stem < size &&
           snprintf(path, size, "%.*s.labels.txt", (int)stem, capture_path) < (int)size;
}

// Reads a time, and steps past it and its delimiter. A comma is a decimal mark where what follows
// allows that, and else a delimiter.
static bool take_time(const char **text, bool *has_commas, double *time_s) {
    const char *start = *text + strspn(*text, " \t\"");
    for (const char *mark = *has_commas ? "." : ",."; *mark != '\0'; mark++) {
        double value = 0;
        const char *end = stamp_parse_elapsed(start, *mark, &value);
        end = end != NULL && *end == '"' ? end + 1 : end;
        if (end != NULL && strchr(*mark == ',' ? " \t;" : " \t;,", *end) != NULL &&
            fabs(value) <= LATEST_S) {
            *has_commas = *end == ',';
            *time_s = value;
            *text = end + (*end != '\0');
            return true;
        }
    }
    return false;
}

static bool parse_label(const char *line, Marker *marker) {
    bool has_commas = false;
    if (!take_time(&line, &has_commas, &marker->start_s)) {
        return false;
    }
    // Audacity too takes a line with one time for an instant.
    double other_s = marker->start_s;
    take_time(&line, &has_commas, &other_s);
    marker->end_s = fmax(marker->start_s, other_s);
    marker->start_s = fmin(marker->start_s, other_s);
    char *text = marker->text;
    text_copy_printable(text, sizeof marker->text, line + strspn(line, " \t;,"));
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    size_t quotes = length >= 2 && text[0] == '"' && strchr(text + 1, '"') == text + length - 1;
    memmove(text, text + quotes, length - 2 * quotes);
    text[length - 2 * quotes] = '\0';
    return true;
}

static int compare_markers(const void *first, const void *second) {
    const Marker *a = first;
    const Marker *b = second;
    int by_start = (a->start_s > b->start_s) - (a->start_s < b->start_s);
    int by_end = (a->end_s > b->end_s) - (a->end_s < b->end_s);
    return by_start != 0 ? by_start : by_end != 0 ? by_end : strcmp(a->text, b->text);
}

static bool parse_lines(char *text, const char *path, MarkerList *markers, Error *error) {
    for (size_t number = 1; *text != '\0'; number++) {
        char *line = text + strspn(text, " \t");
        char *end = line + strcspn(line, "\r\n");
        text = end + (end[0] == '\0' ? 0 : end[0] == '\r' && end[1] == '\n' ? 2 : 1);
        *end = '\0';
        bool is_titles = number == 1 && *text != '\0' && strpbrk(line, "0123456789") == NULL;
        if (line[strspn(line, " \t;,")] == '\0' || line[0] == '\\' || line[0] == '#' || is_titles) {
            continue;
        }
        Marker marker = {0};
        if (!parse_label(line, &marker)) {
            return fail(error,
                        "line %zu of %s is no label: give the start, the end and the text, "
                        "with tabs between them",
                        number, path);
        }
        if (!array_push(markers, marker)) {
            return fail_memory(error);
        }
    }
    if (markers->count > 1) {
        qsort(markers->items, markers->count, sizeof *markers->items, compare_markers);
    }
    return true;
}

bool markers_parse(const char *bytes, size_t size, const char *path, MarkerList *markers,
                   Error *error) {
    *markers = (MarkerList){0};
    char *text = calloc(3 * size + 1, 1);
    bool is_read = text == NULL ? fail_memory(error)
                   : encoding_to_utf8(bytes, size, text, &markers->is_encoding_guessed)
                       ? parse_lines(text, path, markers, error)
                       : fail(error, "%s is not text: export the labels again, or remove it", path);
    free(text);
    if (!is_read) {
        free(markers->items);
        *markers = (MarkerList){0};
    }
    return is_read;
}

bool markers_load(const char *capture_path, MarkerList *markers, Error *error) {
    *markers = (MarkerList){0};
    char path[PATH_SIZE];
    if (strcmp(capture_path, "-") == 0 || !markers_path(capture_path, path, sizeof path)) {
        return true;
    }
    FileContent file;
    int cause = disk_load(path, MOST_BYTES, &file);
    bool is_read = cause == 0 ? markers_parse(file.bytes, file.size, path, markers, error)
                              : cause == ENOENT || cause == ENAMETOOLONG;
    free(file.bytes);
    if (is_read || cause == 0) {
        return is_read;
    }
    return cause == EFBIG
               ? fail(error,
                      "%s is no label file of up to 1 MB: export the labels again, or remove it",
                      path)
               : fail(error, "cannot read %s (%s): check %s", path, strerror(cause),
                      cause == EIO ? "the disk" : "its permissions");
}

void markers_warn(const MarkerList *markers, Warnings *warnings) {
    if (markers->is_encoding_guessed) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "the marker file is not UTF-8 and is taken as Windows-1252: if its texts are "
                     "garbled, save it as UTF-8");
    }
}

bool markers_save(const char *capture_path, const MarkerList *markers, Error *error) {
    char path[PATH_SIZE];
    if (!markers_path(capture_path, path, sizeof path)) {
        return fail(error, "the recording's name is too long for a label file: give a shorter one");
    }
    SafeFile file;
    if (!safe_file_open(&file, path, error)) {
        return false;
    }
    for (size_t i = 0; i < markers->count; i++) {
        const Marker *marker = &markers->items[i];
        char text[sizeof marker->text];
        text_copy_printable(text, sizeof text, marker->text);
        fprintf(file.stream, "%.6f\t%.6f\t%s\n", marker->start_s, marker->end_s, text);
    }
    return safe_file_commit(&file, error);
}
