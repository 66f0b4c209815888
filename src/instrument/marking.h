// Markers set during a run. Each is saved beside the recording at once.
#pragma once

#include "formats/markers.h"

// Start with (Marking){.recording = path}, and free `markers.items` when done.
typedef struct {
    const char *recording;
    MarkerList markers;
    bool is_holding;
    size_t hold; // the index of the latest breath-hold
    size_t event_count;
} Marking;

// Removes the marker file of an earlier recording of the same name.
bool marking_forget_old(const Marking *marking, Error *error);

// Starts a breath-hold, or ends the one that is going on. Until then it is saved as an instant.
bool marking_toggle_hold(Marking *marking, double time_s, Error *error);

// A text of NULL gives "event 1", "event 2" and so on.
bool marking_add_event(Marking *marking, double time_s, const char *text, Error *error);

// Gives the event that was just added a name in place of its number.
bool marking_name_last(Marking *marking, const char *name, Error *error);
