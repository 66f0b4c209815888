// The one rule on what a command may replace: an empty file or its own earlier output, and never
// its inputs or a file that is being recorded. Every command asks here before it writes.
#pragma once

#include "base/constants.h"
#include "cli/file_kind.h"
#include "instrument/analysis.h"

// Fails unless `output` is free, or holds one of these FileKinds. `output` may be NULL.
bool outputs_may_replace(const char *output, unsigned kinds, Error *error);

// Fails if writing `output` would replace the capture or anything that is read with it: its
// markers, the reference log or the calibration. `output` and `capture` may be NULL.
bool outputs_spare_files_read(const char *output, const char *capture,
                              const AnalysisOptions *options, Error *error);

// Both of the above.
bool outputs_check(const char *output, unsigned kinds, const char *capture,
                   const AnalysisOptions *options, Error *error);

// Whether `run` may record to `output`, which takes the markers of that name too.
bool outputs_may_record(const char *output, bool force, Error *error);

// Fails if two of the paths are the same. Any may be NULL.
bool outputs_differ(const char *const *paths, size_t count, Error *error);

// Whether another capture has the same marker file, as hold.wav has for hold.csv. Sets its path.
bool outputs_find_marker_owner(const char *capture, char owner[PATH_SIZE]);

// Where the description of a table goes. Call it before the table is written, and give the result
// to description_save afterwards. It is "" for a table that gets none, such as one in a pipe.
bool outputs_place_description(const char *output, char table[PATH_SIZE], Error *error);
