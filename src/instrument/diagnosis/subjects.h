// The parts of the diagnosis, by subject. Each adds its own warnings, if any are due.
#pragma once

#include "instrument/diagnosis/diagnosis.h"

#include <math.h>

// In the light's time, which counts lost samples that were put back: what ended before is no news.
static inline double recent_light_s(const Evidence *evidence) {
    return evidence->live != NULL
               ? evidence->live->recent_s + evidence->front->seen.breaks.restored_s
               : -INFINITY;
}

// breaks.c

void diagnose_breaks(const Evidence *evidence, Warnings *warnings);

// drive.c

// Missing carriers or slots, and a clock or a sample rate that is off.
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

// Of a whole capture. The finger is blamed only for what no fault of the bench explains.
void diagnose_pulse(const FrontEnd *front, const Pulse *pulse, Warnings *warnings);
void diagnose_breathing(const Vitals *vitals, Warnings *warnings);

// rhythm.c

void diagnose_rhythm(const Pulse *pulse, Warnings *warnings);

// room_light.c

void diagnose_lines(const Evidence *evidence, Warnings *warnings);
void diagnose_hum(const Evidence *evidence, Warnings *warnings);
bool is_rate_of_hum(const Evidence *evidence);

// By a line so near a carrier that it beats as slowly as the oxygen changes.
Spoilt spoilt_by_lines(const FrontEnd *front);

// saturation.c

// One LED that clips the sum of both tones mixes them by a fifth or more; a photodiode does not.
#define MONO_MIXING_SHARE 0.05

typedef enum { MIXING_NONE, MIXING_BY_AMPLIFIER, MIXING_BY_CROSSTALK, MIXING_BY_MONO_DRIVE } Mixing;

// Why the carriers mix, unless it is harmless or clipping explains it. It needs the vitals.
Mixing judge_mixing(const Evidence *evidence);

void diagnose_clipping(const FrontEnd *front, Warnings *warnings);
void diagnose_mixing(const Evidence *evidence, Warnings *warnings);

// `spare` is a channel that both LEDs could be read from instead, or NULL.
void warn_of_clipping(const Channel *channel, const SpanList *clipped, const Channel *spare,
                      Warnings *warnings);
void warn_of_mono_drive(Warnings *warnings);

// wavelengths.c

void diagnose_wavelengths(const SourceInfo *info, const VitalsFacts *vitals, Warnings *warnings);
