// What DAQ boards and sound cards share: the request to open one, and noticing that it is frozen
// or forbidden.
#pragma once

#include "base/watchdog.h"
#include "source/source.h"

typedef enum { REFERENCE_GROUND, REFERENCE_DIFFERENTIAL } InputReference;

enum { DEVICE_MOST_CHANNELS = 16 };

// All zeros is the default.
typedef struct {
    const char *name; // part of its name
    double rate_hz;
    size_t channel_count;
    const unsigned *channels; // from 0
    double range_v;
    InputReference reference;
} DeviceRequest;

// Ask a few times a second, with the frames that the device has moved so far.
bool device_is_frozen(Watchdog *watchdog, uint64_t frame_count, double rate_hz);

// False, with a line that names the group that may open this device file.
bool device_fail_forbidden(const char *path, Error *error);
