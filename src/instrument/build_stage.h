// How far a bench has been built, in the order in which the lab builds it.
#pragma once

#include <stdbool.h>

typedef enum {
    BUILD_DRIVE,     // a cable from the sound card to the input
    BUILD_AMPLIFIER, // channel 1 on an amplifier's input, and channel 2 on its output
    BUILD_LED,       // each channel across an LED's resistor
    BUILD_DETECTOR,  // the photodiodes see the LEDs, with no finger between
    BUILD_FINGER,
    BUILD_STAGE_COUNT
} BuildStage;

// As --stage takes them; ends with NULL.
extern const char *const BUILD_STAGE_NAMES[];

// The lab's resistor in series with each LED, and the mean current that it is chosen for.
#define USUAL_SHUNT_OHMS 60.0
#define EXPECTED_CURRENT_MA 20.0

// Whether the inputs are wired to the drive's circuit, so that no light is involved yet.
static inline bool build_stage_is_wired(BuildStage stage) {
    return stage < BUILD_DETECTOR;
}
