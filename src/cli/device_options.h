// The option tables of the commands that use the bench's devices.
#pragma once

#include "cli/options.h"
#include "instrument/capture.h"
#include "instrument/drive.h"

extern const Option CAPTURE_OPTIONS[]; // into CaptureOptions
extern const Option DRIVE_OPTIONS[];   // into DriveOptions
