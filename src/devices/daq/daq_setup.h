// Finding a comedi board and agreeing a streaming command with it, for daq.c.
#pragma once

#include "devices/daq/daq.h"

#include <comedilib.h>

typedef struct {
    comedi_t *handle;
    unsigned subdevice;
    DaqBoard board;
} DaqDevice;

typedef struct {
    comedi_cmd command; // points into this struct
    unsigned channel_list[DEVICE_MOST_CHANNELS];
    double rate_hz; // as granted
    size_t sample_size;
    comedi_polynomial_t to_volts[DEVICE_MOST_CHANNELS];
    bool lacks_calibration; // the board relies on one, and none is installed
} DaqPlan;

// Opens a board that is free to stream. The caller closes the handle.
bool daq_find(const char *name, DaqDevice *device, Error *error);

bool daq_plan(const DaqDevice *device, const DeviceRequest *request, DaqPlan *plan, Error *error);

// False, with the line for a call on the device that failed with this errno.
bool daq_fail(const DaqDevice *device, int cause, Error *error);
