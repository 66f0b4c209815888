// A reference oximeter's log: a table with time_s and any of hr_bpm, spo2_pct and resp_brpm.
#pragma once

#include "base/warning.h"
#include "vitals/agreement.h"

// Oximeters show nothing lower.
#define REFERENCE_LOWEST_SPO2_PCT 35.0

// Gives the times in seconds, and a warning for each doubt. A value that no oximeter could mean,
// such as the 0 that many log while they have no reading, is left out.
bool reference_load(const char *log_path, ReadingList *log, Warnings *warnings, Error *error);

// Each agreement's items are the caller's to free, also after a failure.
bool reference_compare(const char *log_path, const Series *series,
                       Agreement agreement[MEASURE_COUNT], Warnings *warnings, Error *error);
