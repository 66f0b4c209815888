#include "cli/scenario_markers.h"

#include "base/os/disk.h"
#include "base/text.h"
#include "cli/outputs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A marker file holds its times to the microsecond.
static const double WRITTEN_S = 2e-6;

static bool are_events_of(const MarkerList *markers, Scenario scenario, double length_s,
                          double tolerance_s) {
    size_t count = 0;
    for (const Event *event = scenario_events(scenario); event->text != NULL; event++, count++) {
        bool is_there = false;
        for (size_t i = 0; i < markers->count; i++) {
            const Marker *marker = &markers->items[i];
            is_there |= strcmp(marker->text, event->text) == 0 &&
                        fabs(marker->start_s - event->share.start_s * length_s) <= tolerance_s &&
                        fabs(marker->end_s - event->share.end_s * length_s) <= tolerance_s;
        }
        if (!is_there) {
            return false;
        }
    }
    return count > 0 && count == markers->count;
}

// Whether they are just what was written with the simulated capture that is there now.
static bool came_with(const MarkerList *markers, const char *capture) {
    Source *old = file_open(capture, &(FileOptions){0}, &(Error){0});
    bool did = false;
    for (Scenario scenario = 0; old != NULL && SCENARIO_NAMES[scenario] != NULL; scenario++) {
        double frame_s = 1 / old->info.rate_hz;
        did |= are_events_of(markers, scenario, (double)old->info.frame_count * frame_s,
                             frame_s + WRITTEN_S);
    }
    source_close(old);
    return did;
}

bool scenario_markers_check(const char *capture, const SubjectOptions *subject, bool *sets_markers,
                            Error *error) {
    char path[PATH_SIZE];
    char owner[PATH_SIZE];
    PathKind place = disk_path_kind(capture);
    *sets_markers = (place == PATH_NONE || place == PATH_FILE) && strcmp(capture, "-") != 0 &&
                    strncmp(capture, "/dev/", strlen("/dev/")) != 0 &&
                    markers_path(capture, path, sizeof path);
    if (!*sets_markers) {
        return true;
    }
    bool has_events = scenario_events(subject->scenario)->text != NULL;
    bool has_owner = outputs_find_marker_owner(capture, owner);
    if (file_kind(path) == KIND_NOTHING) {
        // A real capture of the same name would take the simulated events for its own.
        return !has_events || !has_owner || file_kind(owner) == KIND_SIMULATED ||
               fail(error, "%s would pass for the markers of %s: choose another name", path, owner);
    }
    MarkerList old = {0};
    bool is_read = markers_load(capture, &old, &(Error){0});
    bool are_same = is_read && are_events_of(&old, subject->scenario, subject->length_s, WRITTEN_S);
    *sets_markers = is_read && !are_same && !has_owner && came_with(&old, capture);
    free(old.items);
    if (*sets_markers || are_same || (!has_events && (has_owner || place == PATH_NONE))) {
        return true;
    }
    return has_owner ? fail(error, "%s holds the markers of %s: choose another name", path, owner)
                     : fail(error,
                            "%s holds markers that simulate did not write: choose another name, or "
                            "remove it first",
                            path);
}

bool scenario_markers_save(const char *capture, const SubjectOptions *subject, Error *error) {
    MarkerList markers = {0};
    bool is_ok = true;
    for (const Event *event = scenario_events(subject->scenario); is_ok && event->text != NULL;
         event++) {
        Marker marker = {event->share.start_s * subject->length_s,
                         event->share.end_s * subject->length_s, ""};
        text_copy(marker.text, sizeof marker.text, event->text);
        is_ok = array_push(&markers, marker) || fail_memory(error);
    }
    char path[PATH_SIZE];
    if (markers.count > 0) {
        is_ok = is_ok && markers_save(capture, &markers, error);
    } else if (markers_path(capture, path, sizeof path)) {
        disk_remove_file(path);
    }
    free(markers.items);
    return is_ok;
}
