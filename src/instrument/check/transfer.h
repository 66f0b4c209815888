// Fits Vout = gain * Vin + offset to an amplifier's input and output.
#pragma once

#include "dsp/envelope.h"
#include "frontend/time_range.h"

// All NaN where the output does not follow the input.
typedef struct {
    double gain, offset;
    double gain_error, offset_error; // standard errors, from the scatter about the line
    double lag_deg;                  // of the output behind the line, for a sine
    double scatter;                  // RMS, about the line
    double flat_low, flat_high;      // where the output stops following; NaN if it does not
} Transfer;

#define NO_TRANSFER ((Transfer){NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN})

// Appends pairs of channels 1 (x) and 2 (y) from the middle of the part, in order of time.
// With fewer than two channels there are none.
bool transfer_read(const Part *part, PointList *pairs, Error *error);

// Flattened ends are left out of the fit, and a delay between the channels does not lower the gain.
Transfer transfer_fit(const PointList *pairs);

// "Vout = (-1.6000 +/- 0.0001) Vin + (2.5000 +/- 0.0001) V", with the sign and unit given.
void transfer_describe(const Transfer *fit, const char *plus_minus, const char *unit, char *text,
                       size_t size);
