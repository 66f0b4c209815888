// What stood in the way of perfusion, R, SpO2 or the trend. The diagnosis puts it into words.
#pragma once

#include "dsp/light.h"

typedef enum {
    SWAP_NONE,
    SWAP_SUSPECTED, // R is too high for a healthy finger throughout
    SWAP_SEEN,      // a breath-hold shows upside down
} Swap;

// Why an SpO2 lies where the curve does not hold.
typedef enum { DOUBT_TOO_LOW, DOUBT_TOO_HIGH, DOUBT_UNCALIBRATED, DOUBT_NONE } Doubt;

// All zeros means that nothing did, or that there were no beats to begin with.
typedef struct {
    bool has_one_led;
    bool lacks_level[LED_COUNT]; // as after AC coupling
    bool lacks_clean_beats;      // for R, or with one LED for the perfusion
    bool is_converted;           // R was put to the curve
    bool is_doubted[DOUBT_NONE];
    Swap swap;
    size_t step_count;
    double step_s, step_pct; // of the first
    bool has_ratio_jumps;    // at steps, so that the sensor's levels are not the light's: no SpO2
} OxygenFacts;
