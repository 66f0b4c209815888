#include "instrument/marking.h"

#include "base/array.h"
#include "base/constants.h"
#include "base/os/disk.h"
#include "base/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

bool marking_forget_old(const Marking *marking, Error *error) {
    char path[PATH_SIZE];
    return !markers_path(marking->recording, path, sizeof path) ||
           disk_path_kind(path) == PATH_NONE || disk_remove_file(path) ||
           fail(error, "cannot remove the old markers in %s (%s): choose another name with -o",
                path, strerror(errno));
}

bool marking_toggle_hold(Marking *marking, double time_s, Error *error) {
    if (marking->is_holding) {
        marking->markers.items[marking->hold].end_s = time_s;
    } else if (array_push(&marking->markers, (Marker){time_s, time_s, MARKER_BREATH_HOLD})) {
        marking->hold = marking->markers.count - 1;
    } else {
        return fail_memory(error);
    }
    marking->is_holding = !marking->is_holding;
    return markers_save(marking->recording, &marking->markers, error);
}

bool marking_add_event(Marking *marking, double time_s, const char *text, Error *error) {
    Marker marker = {time_s, time_s, ""};
    if (text != NULL) {
        text_copy_printable(marker.text, sizeof marker.text, text);
    } else {
        snprintf(marker.text, sizeof marker.text, "event %zu", ++marking->event_count);
    }
    return (array_push(&marking->markers, marker) || fail_memory(error)) &&
           markers_save(marking->recording, &marking->markers, error);
}

bool marking_name_last(Marking *marking, const char *name, Error *error) {
    Marker *marker = &marking->markers.items[marking->markers.count - 1];
    text_copy_printable(marker->text, sizeof marker->text, name);
    marking->event_count--;
    return markers_save(marking->recording, &marking->markers, error);
}
