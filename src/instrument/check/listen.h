// Captures a few seconds of the live bench into memory for `check`, with the LEDs off and then on.
#pragma once

#include "devices/drive.h"
#include "instrument/capture.h"

typedef struct {
    Source *dark; // NULL where this program does not drive the LEDs
    Source *lit;
} Listening;

// `drive` is NULL to play nothing. The caller closes both sources, also after a failure.
bool listen_to_bench(const CaptureOptions *capture, const DriveOptions *drive, double duration_s,
                     Progress progress, Listening *listening, Error *error);
