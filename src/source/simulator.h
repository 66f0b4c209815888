// A seeded model of the bench, as a source that delivers as fast as it is read.
#pragma once

#include "source/source.h"

// The source behind `--input sim[:SCENARIO]`: it never ends. `scenario` and `slots` may be NULL,
// and a rate of 0 is the usual one. NULL on failure.
Source *simulator_open_live(const char *scenario, SignalKind signal, const double carriers_hz[2],
                            const char *slots, double rate_hz, Error *error);
