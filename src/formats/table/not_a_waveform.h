// Tables that hold something other than a waveform, each named with how to get a usable one.
#pragma once

#include "formats/table/layout.h"

// Fails if this line, which is no row, shows that the file cannot serve.
bool unfit_check_line(const char *line, bool follows_samples, Error *error);

// Fails if the columns, which have their roles, are a spectrum or a series of readings.
// Warns where they only might be unfit.
bool unfit_check_columns(Layout *layout, const FileOptions *options, Error *error);
