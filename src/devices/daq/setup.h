// The steps that prepare a comedi board for daq.c: find it, choose its channels and ranges, agree
// a streaming command, and load its calibration.
#pragma once

#include "devices/daq/daq.h"

#include <comedilib.h>

typedef struct {
    comedi_t *handle;
    unsigned subdevice;
    DaqBoard board;
} DaqDevice;

// The arrays are in the order in which the board scans, which may not be the user's.
typedef struct {
    comedi_cmd command; // points into this struct
    unsigned channel_list[DEVICE_MOST_CHANNELS];
    size_t column[DEVICE_MOST_CHANNELS]; // each sample's place in a frame
    comedi_polynomial_t to_volts[DEVICE_MOST_CHANNELS];
    double rate_hz; // as the driver states it
    size_t sample_size;
    bool pairs_neighbours;  // differential inputs are 0 and 1, 2 and 3 and so on
    bool lacks_calibration; // the board relies on one, and none is installed for these inputs
} DaqPlan;

// Opens a board that is free to stream. The caller closes the handle.
bool daq_find(const char *name, DaqDevice *device, Error *error);

// The narrowest range of a channel that holds asked_v, which is 0 for the bench's amplifier.
bool daq_choose_range(const DaqDevice *device, unsigned channel, double asked_v, unsigned *chosen,
                      Error *error);

// What to build if inputs that end at widest_v are too narrow for the bench's amplifier; else "".
void daq_advise_divider(double widest_v, char *advice, size_t size);

// Fills in all of the plan but its calibration.
bool daq_agree_command(const DaqDevice *device, const DeviceRequest *request, DaqPlan *plan,
                       Error *error);

bool daq_calibrate(const DaqDevice *device, DaqPlan *plan, Error *error);

// False, with the line for a call on the device that failed with this errno.
bool daq_fail(const DaqDevice *device, int cause, Error *error);
