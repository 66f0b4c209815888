// The option tables of the commands that use the bench's devices.
#pragma once

#include "cli/options.h"
#include "instrument/bench.h"

extern const Option CAPTURE_OPTIONS[];  // into CaptureOptions
extern const Option DRIVE_OPTIONS[];    // into DriveOptions
extern const Option NO_DRIVE_OPTIONS[]; // into Bench
