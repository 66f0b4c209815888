// Finds intervals between beats that are outliers among their neighbours.
#pragma once

#include "vitals/beats/result.h"

// The beat that ends such an interval is no longer good. Sets, for each beat, whether its interval
// counts towards the heart rate: all do, but for one that spans a beat that made no pulse, and the
// parts of one that a click has split.
void interval_outliers_mark(BeatList *beats, bool *counted);
