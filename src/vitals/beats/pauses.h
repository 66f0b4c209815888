// Finds intervals that may hide a beat which made no pulse: long ones, and those that scatter
// widely.
#pragma once

#include "vitals/beats/result.h"

// Clears `counted` for each beat that ends one.
void pauses_mark(const BeatList *beats, bool *counted);
