// A sound card's input, as a live source with a full scale of 1.
#pragma once

#include "devices/device.h"

// Takes the first two channels, or the only one, at the device's own rate, unless the request says
// otherwise.
Source *line_in_open(const DeviceRequest *request, Error *error);
