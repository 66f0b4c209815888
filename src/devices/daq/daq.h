// A comedi data acquisition board, as a live source in volts.
#pragma once

#include "devices/device.h"

typedef struct {
    char path[32];
    char name[64], driver[64]; // empty if the board could not be opened
    size_t input_count;
    bool has_differential;
    char ranges[256];                 // "-10 to 10 V, -5 to 5 V"
    char advice[256];                 // the divider that it needs, or empty
    char problem[ERROR_MESSAGE_SIZE]; // why it cannot capture now, or empty
} DaqBoard;

// The request's name is a device file, its number, or part of the board's name; with none, the
// first board that streams. Its first two inputs in the 5 V range unless the request says
// otherwise. The source's rate is the one that the driver states, which may be untrue.
Source *daq_open(const DeviceRequest *request, Error *error);

// Calls `visit` for each board. Fails only in a build without comedilib.
bool daq_list(void (*visit)(void *context, const DaqBoard *board), void *context, Error *error);
