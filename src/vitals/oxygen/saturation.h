// SpO2 from R, and the doubts that go with it.
#pragma once

#include "vitals/vitals.h"

// For vitals that have their R. Sets SpO2 of the capture and of each second, and warns of swapped
// LEDs and of readings where the curve does not hold. False when memory runs out.
bool saturation_read(const VitalsOptions *options, Vitals *vitals, Warnings *warnings);
