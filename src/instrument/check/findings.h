// From measurements to findings in plain words, each with what to try.
#pragma once

#include "dsp/spectrum.h"
#include "instrument/checkup.h"

// Carriers that collide with each other or with Nyquist.
void findings_of_carriers(Checkup *checkup);

// Saturated and dead channels.
void findings_of_channels(Checkup *checkup);

// Lines on a carrier in the spectrum that was taken with the LEDs off.
void findings_of_dark(Checkup *checkup, const Spectrum *dark);

// Sorts the warnings of the analysis, which may be NULL, into faults and remarks, and looks for
// what explains them. Comes last: a fault that follows from another is left out.
void findings_of_analysis(Checkup *checkup, const Analysis *analysis, bool expects_pulse);
