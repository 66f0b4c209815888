// Writes a capture as a MATLAB file of version 5, which MATLAB, Octave and SciPy all load.
#pragma once

#include "formats/file.h"

// The variables are `data`, with a column of doubles for each channel, the rate `fs`, and the
// capture's description as JSON text in `pulselock`.
CaptureWriter matlab_write;
