// Intervals that do not belong to the rhythm around them, however even or uneven that is.
#pragma once

#include "vitals/beats/pulse.h"

// The beat that ends such an interval is no longer good. Sets, for each beat, whether its interval
// counts towards the heart rate: all do, but for one that spans a beat that made no pulse, and the
// parts of one that a click has split.
void outliers_mark(BeatList *beats, bool *counted);
