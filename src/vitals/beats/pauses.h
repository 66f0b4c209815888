// Finds intervals that are long enough to hide a beat which made no pulse.
#pragma once

#include "vitals/beats/result.h"

// Clears `counted` for each beat that ends one.
void pauses_mark(const BeatList *beats, bool *counted);
