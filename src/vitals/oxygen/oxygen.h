// Perfusion, R, SpO2, the trend and its dips: all that needs the light's steady level.
#pragma once

#include "vitals/vitals.h"

// For vitals whose beats and series are there. Sets those values of the capture, of each second
// and of each beat, and notes why where it cannot. False when memory runs out.
bool oxygen_read(const Light *light, const VitalsOptions *options, Vitals *vitals);
