// Keeps a command's outputs off its inputs, and off each other.
#pragma once

#include "instrument/analysis.h"

// Fails if writing `output` would replace the capture or anything that is read with it: its
// markers, the reference log or the calibration. `output` and `capture` may be NULL.
bool outputs_spare_files_read(const char *output, const char *capture,
                              const AnalysisOptions *options, Error *error);

// The same, and then outputs_spare_recording.
bool outputs_spare_inputs(const char *output, const char *capture, const AnalysisOptions *options,
                          Error *error);

// Fails if two of the paths are the same. Any may be NULL.
bool outputs_differ(const char *const *paths, size_t count, Error *error);

// Fails if the path holds a recording that is not simulated, as a slip of the tab key can cause.
bool outputs_spare_recording(const char *output, Error *error);

// The same for a capture of any kind. Not for a table's output, which would itself read as one.
bool outputs_spare_capture(const char *output, Error *error);
