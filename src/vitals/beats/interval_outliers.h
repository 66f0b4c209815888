// Finds intervals between beats that are outliers among their neighbours.
#pragma once

#include "vitals/beats/result.h"

// The beat that ends such an interval is no longer good. Clears `counted` for the parts of an
// interval that a click has split.
void interval_outliers_mark(BeatList *beats, bool *counted);
