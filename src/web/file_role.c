#include "web/file_role.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/text.h"
#include "formats/description_file.h"
#include "formats/markers.h"
#include "formats/reference_log.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// Days of readings. A longer file is a capture, and is not read twice to find that out.
enum { MOST_LOG_BYTES = 4 << 20 };

// Fewer rows than a capture of a few beats has.
enum { MOST_UNNAMED_MARKERS = 50 };

// No oximeter logs faster, and no pulse wave is sampled this slowly.
static const double LEAST_LOG_INTERVAL_S = 0.15;

// A board's capture may have a column of heart rates too, but at the rate of its samples.
static bool is_reference_log(const char *path) {
    ReadingList log = {0};
    bool is_log = reference_load(path, &log, &(Warnings){0}, &(Error){0}) && log.count > 0 &&
                  log.items[log.count - 1].time_s - log.items[0].time_s >=
                      LEAST_LOG_INTERVAL_S * (double)(log.count - 1);
    free(log.items);
    return is_log;
}

// Under another name, such as the "hold.labels (1).txt" of a second download.
static bool holds_markers(const char *path, FileContent file) {
    MarkerList markers;
    bool is_match = markers_parse(file.bytes, file.size, path, &markers, &(Error){0}) &&
                    markers.count > 0 && markers.count <= MOST_UNNAMED_MARKERS &&
                    isalpha((unsigned char)markers.items[0].text[0]);
    free(markers.items);
    return is_match;
}

// The page's libsndfile is built without their libraries.
static bool is_compressed_sound(const char *path) {
    static const char *const SIGNATURES[] = {"fLaC", "OggS", "ID3\x03", "ID3\x04"};
    char start[5] = "";
    int descriptor = disk_open_plain(path);
    disk_read(descriptor, 0, start, sizeof start - 1);
    disk_close(descriptor);
    bool is_match = start[0] == '\xFF' && text_ends_with(path, ".mp3");
    for (size_t i = 0; i < COUNT_OF(SIGNATURES); i++) {
        is_match |= strcmp(start, SIGNATURES[i]) == 0;
    }
    return is_match;
}

const char *file_role(const char *path, Error *error) {
    if (is_compressed_sound(path)) {
        fail(error,
             "%s is FLAC, Ogg or MP3, which this page does not read: save it as a WAV file, or "
             "use the program",
             text_base_name(path));
        return NULL;
    }
    FileContent file;
    bool is_small = disk_load(path, MOST_LOG_BYTES, &file) == 0;
    const char *role = "capture";
    if (text_ends_with(path, ".labels.txt") || (is_small && holds_markers(path, file))) {
        role = "markers";
    } else if (is_small && file.bytes[0] == '{' && strstr(file.bytes, DESCRIPTION_KEY) != NULL) {
        role = "description";
    } else if (is_small && strstr(file.bytes, "[calibration]") != NULL) {
        role = "calibration";
    } else if (is_small && is_reference_log(path)) {
        role = "reference";
    }
    free(file.bytes);
    return role;
}
