// What is wrong with a capture that can still be read, and what to try.
#pragma once

#include "base/error.h"

#include <stddef.h>

// Scripts rely on the names that warning_name gives: add, never rename.
typedef enum {
    WARNING_NO_PULSE,
    WARNING_NO_CARRIER,
    WARNING_TOO_SHORT,
    WARNING_CLIPPED,
    WARNING_GAP,
    WARNING_MOTION,
    WARNING_SWAPPED,
    WARNING_NO_DC,
    WARNING_MAINS_ON_CARRIER,
    WARNING_CARRIER_OFFSET,
    WARNING_UNEVEN_TIMING,
    WARNING_TRUNCATED,
    WARNING_AMBIGUOUS,         // a file could be read in two ways; names the option that settles it
    WARNING_DROPPED,           // damaged lines or frames were left out
    WARNING_ONE_LED,           // R, SpO2 and the trend need both LEDs
    WARNING_NO_BREATHING,      // the cues for the breathing rate do not agree
    WARNING_NO_RATIO,          // there is a pulse, but R cannot be taken from it
    WARNING_OUT_OF_RANGE,      // R or SpO2 lies where the curve does not hold
    WARNING_GAIN_DEPENDENT,    // the chosen ratio changes with the amplifier's gain
    WARNING_RATE_CHANGED,      // a device runs at another rate than the one asked for
    WARNING_MONO_DRIVE,        // both tones reach one LED
    WARNING_DEAD_CHANNEL,      // an input shows no light at all
    WARNING_CARRIER_COLLISION, // a carrier lies on the other's harmonic or too near Nyquist
    WARNING_WEAK_CARRIER,      // a carrier is too near the noise to show a pulse
    WARNING_PUBLIC_PAGE,       // the live page can be reached from other machines
    WARNING_NO_OVERLAP,        // a reference log shares too few readings with the capture
    WARNING_DRIVE_OFF,         // the tones were silent for a stretch
    WARNING_LOST_SAMPLES,      // the carriers' phase shows that samples are missing
    WARNING_STRAY_LINE,        // a lamp or screen flickers beside a carrier
    WARNING_WRONG_RATE,        // the carriers stand where another sample rate would put them
    WARNING_MAINS_ALIAS,       // hum folds to the rate that was found
    WARNING_STEP,              // an LED's level jumped
    WARNING_IRREGULAR,         // the rhythm is uneven, so beats may be missing
    WARNING_LED_CURRENT,       // an LED's current is far from 20 mA
    WARNING_SLOW_FILTER,       // the lock-in's time constant flattens the pulse
} WarningCode;

enum { WARNING_MESSAGE_SIZE = 400, MOST_WARNINGS = 32 };

typedef struct {
    WarningCode code;
    char message[WARNING_MESSAGE_SIZE]; // "cause, with its times: remedy"
} Warning;

// Of fixed size, so that warning never fails. All zeros is empty.
typedef struct {
    Warning items[MOST_WARNINGS];
    size_t count;
} Warnings;

// A message that is already there is not added again.
PRINTF_LIKE(3) void warnings_add(Warnings *warnings, WarningCode code, const char *format, ...);

void warnings_merge(Warnings *warnings, const Warnings *more);

bool warnings_have(const Warnings *warnings, WarningCode code);

const char *warning_name(WarningCode code);
