// Finds where clear beats come unevenly.
#pragma once

#include "vitals/beats/result.h"

// Sets the pulse's irregular stretches. `counted` is false for each beat whose interval is left out
// of the rate. False when memory runs out.
bool irregularity_find(Pulse *pulse, const bool *counted);
