// Writes raw samples as a WAV file that describes itself and survives a crash.
#pragma once

#include "formats/file.h"

typedef struct Recorder Recorder;

// Records what `info` says (exact rate, channel names, units, rails, signal, carriers, slots,
// whether it is simulated), so that opening the file gives the same source back, gaps included.
// An existing file is refused unless `force` is set, and one that is being recorded always.
Recorder *recorder_create(const char *path, const SourceInfo *info, bool force, Error *error);

// The same for a file that is made in one go: it replaces `path`, which may be "-", only when
// recorder_close succeeds.
Recorder *recorder_create_whole(const char *path, const SourceInfo *info, Error *error);

// Frames as a Source delivers them. Once it returns, they survive the end of the process.
bool recorder_write(Recorder *recorder, const float *frames, size_t count, Error *error);

// Completes the file and frees the recorder, also after a failure. If the file has been deleted
// meanwhile, it is saved again, and the failure says where.
bool recorder_close(Recorder *recorder, Error *error);

// Frees the recorder, and leaves no trace of a file from recorder_create_whole. Accepts NULL.
void recorder_abandon(Recorder *recorder);

CaptureWriter recorder_write_whole;
