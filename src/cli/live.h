// The main loop of `run`: each block of frames is recorded, measured, shown and served.
#pragma once

#include "base/span.h"
#include "cli/console.h"
#include "devices/drive.h"
#include "formats/audio/recorder.h"
#include "instrument/marking.h"
#include "output/live/server.h"

#include <stdatomic.h>

enum { LIVE_BLOCK_SAMPLES = 1 << 16 };

typedef struct {
    double duration_s; // 0 for no limit
    bool is_unpaced;
    SourceInfo info; // as it is recorded
    Source *source;
    Drive *drive; // or NULL
    DriveKnobs *knobs;
    Server *server; // or NULL
    Monitor *monitor;
    Recorder *recorder;
    Marking marking;
    Console console;
    Warnings warnings;   // about the input and the server, shown at the start
    SpanList underflows; // when the drive ran out of samples
    int64_t frame_count; // recorded so far
    double heard_s;      // on the clock: when the input last delivered
    const char *cause;   // what stopped the run, unless that was a key, a limit or a failure
    bool is_abandoned;   // nobody is left to read standard output
    atomic_bool are_devices_closed;
    size_t pending; // frames that were read and are not recorded yet
    float frames[LIVE_BLOCK_SAMPLES];
} Live;

MonitorSink live_sink(Live *live);

// The length of the recording so far.
double live_elapsed_s(const Live *live);

// Waits for the first frames with the LEDs lit, so that an input that delivers none leaves no
// recording.
bool live_await_frames(Live *live, Error *error);

// Adds the warning drive_off if the drive has run out of samples during the run.
void live_warn_of_drive(const Live *live, Warnings *warnings);

// Until the run is over or something fails.
bool live_run(Live *live, Error *error);
