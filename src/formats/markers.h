// Events of a capture, kept beside it as an Audacity label file.
#pragma once

#include "base/warning.h"

#include <stddef.h>

typedef struct {
    double start_s, end_s; // equal for an instant
    char text[128];        // printable UTF-8
} Marker;

// Free `items` when done.
typedef struct {
    Marker *items;
    size_t count, capacity;
    bool is_encoding_guessed; // of the file that they came from
} MarkerList;

#define MARKER_BREATH_HOLD "breath-hold"

// The marker file of a capture: hold.wav has hold.labels.txt. False if the name does not fit.
bool markers_path(const char *capture_path, char *path, size_t size);

// In order of time. A capture with no marker file has no markers, which is no failure.
bool markers_load(const char *capture_path, MarkerList *markers, Error *error);

// The same from the bytes of a marker file; `path` is for messages.
bool markers_parse(const char *bytes, size_t size, const char *path, MarkerList *markers,
                   Error *error);

// Adds what was doubtful about their file.
void markers_warn(const MarkerList *markers, Warnings *warnings);

// Replaces the marker file whole.
bool markers_save(const char *capture_path, const MarkerList *markers, Error *error);
