// The diagnosis of `check`: faults in its own measurements, joined with those of the analysis.
#pragma once

#include "instrument/checkup.h"

// Fills in the findings and warnings of a measured checkup. The analysis may be NULL.
void diagnose_bench(Checkup *checkup, const Analysis *analysis);
