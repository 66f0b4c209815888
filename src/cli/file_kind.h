// Tells from its content what a file holds, so that a command knows what it would replace.
#pragma once

#include <stdbool.h>

// Each is a bit, so that several can be named together.
typedef enum {
    KIND_NOTHING = 0, // no file, an empty one, a pipe or a device
    KIND_FIGURE = 1 << 0,
    KIND_RESULTS = 1 << 1, // a table, a summary or a page of numbers that an analysis gave
    KIND_TRUTH = 1 << 2,   // of a simulation
    KIND_LIGHT = 1 << 3,   // from demod
    KIND_WAVE = 1 << 4,    // from analyze --wave
    KIND_CONVERTED = 1 << 5,
    KIND_SIMULATED = 1 << 6,
    KIND_DRIVE = 1 << 7,
    KIND_CALIBRATION = 1 << 8,
    KIND_DESCRIPTION = 1 << 9,
    KIND_MARKERS = 1 << 10,
    KIND_RECORDING = 1 << 11, // any other audio, even if it is damaged
    KIND_CAPTURE = 1 << 12,   // any other table of numbers or MATLAB file
    KIND_UNKNOWN = 1 << 13,
} FileKind;

FileKind file_kind(const char *path);

// To follow "holds", as in "a calibration".
const char *file_kind_name(FileKind kind);
