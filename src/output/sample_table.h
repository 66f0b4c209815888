// A capture's raw samples as CSV: the time, and a column for each channel in its own unit.
#pragma once

#include "formats/file.h"

typedef struct {
    const char *comments; // whole lines, to stand above the titles
    int decimals;         // 0 for as many digits as give each sample back exactly
} SampleTableStyle;

// As a CaptureWriter. A missing sample is NaN, which MATLAB and NumPy both read as a number.
bool sample_table_write(Source *source, const char *path, SampleTableStyle style, Progress progress,
                        Error *error);
