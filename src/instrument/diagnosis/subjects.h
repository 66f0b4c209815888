// The parts of the diagnosis, by subject. Each adds its own warnings, if any are due.
#pragma once

#include "instrument/diagnosis/diagnosis.h"

// drive.c

// Missing carriers or slots, a clock that is off, and the mains on a carrier.
void diagnose_drive(const FrontEnd *front, Warnings *warnings);

enum { CARRIER_REMEDY_SIZE = 64 };

// The remedy that names a clear pair of carriers, if there is one.
void advise_carriers(const double clear_hz[LED_COUNT], char remedy[CARRIER_REMEDY_SIZE]);

// filter.c

// `whole` is NULL in a live run.
void diagnose_filter(const FrontEnd *front, const Vitals *whole, Warnings *warnings);

// oxygen.c

void diagnose_oxygen(const VitalsFacts *vitals, Warnings *warnings);

// pulse.c

void diagnose_pulse(const Pulse *pulse, Warnings *warnings);
void diagnose_breathing(const Vitals *vitals, Warnings *warnings);

// saturation.c

// One LED that clips the sum of both tones mixes them by a fifth or more; a photodiode does not.
#define MONO_MIXING_SHARE 0.05

void diagnose_clipping(const FrontEnd *front, Warnings *warnings);
void diagnose_mixing(const Evidence *evidence, Warnings *warnings);

// `spare` is a channel that both LEDs could be read from instead, or NULL.
void warn_of_clipping(const Channel *channel, const SpanList *clipped, const Channel *spare,
                      Warnings *warnings);
void warn_of_mono_drive(Warnings *warnings);
