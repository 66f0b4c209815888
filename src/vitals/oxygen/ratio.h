// The depth of each beat in each LED's light, and the ratio R of the two.
#pragma once

#include "vitals/beats/pulse.h"

typedef enum { RATIO_ROBUST, RATIO_RMS, RATIO_MINMAX, RATIO_LOG_PEAK, RATIO_LOG_LEVEL } RatioMethod;

// As --ratio takes them, in the order of the enum; ends with NULL.
extern const char *const RATIO_NAMES[];

// "robust", "rms", "minmax", "log-peak" or "log-level".
const char *ratio_name(RatioMethod method);

// What R is by this method, as a phrase for a report.
const char *ratio_describe(RatioMethod method);

typedef struct {
    float depth[LED_COUNT]; // from foot to peak, as a share of the light's level
    float ratio_r;
    float weight; // of this R among others: the size of what red's term was divided by
} BeatDepth;

// Fills in one BeatDepth for each beat. All is NaN for one that is not good, and what
// takes both LEDs is with one.
void ratio_measure(const Light *light, const Pulse *pulse, RatioMethod method, BeatDepth *depths);
