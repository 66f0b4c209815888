// SpO2 from R, and the doubts that go with it.
#pragma once

#include "vitals/vitals.h"

// For vitals that have their R. Sets SpO2 of the capture and of each second, finds the dips, and
// notes swapped LEDs and readings where the curve does not hold. `volume_ratio` is as for
// dips_find. False when memory runs out.
bool saturation_read(const VitalsOptions *options, double volume_ratio, Vitals *vitals);
