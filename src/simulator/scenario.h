// What happens at the simulated bench, as a function of time.
#pragma once

#include "base/span.h"

typedef enum {
    SCENARIO_REST,
    SCENARIO_BREATH_HOLD,
    SCENARIO_AIM,
    SCENARIO_EXERCISE,
    SCENARIO_MOVEMENT,
    SCENARIO_NO_FINGER,
    SCENARIO_AMPLIFIER, // from here on the inputs are wired to the circuit
    SCENARIO_DRIVE,
    SCENARIO_TRANSFER,
    SCENARIO_LED,
    SCENARIO_COUNT
} Scenario;

// In the order of the enum; ends with NULL.
extern const char *const SCENARIO_NAMES[];

typedef struct {
    bool has_finger;
    double aimed[2]; // without a finger: the share of each LED that reaches the photodiode
    double lamps;    // the room light, with 1 as usual
    double effort;   // 0 at rest, 1 at the height of exercise
    double sag;      // of the saturation: 1 at the nadir of a breath-hold
    double breathing, shaking; // from 0 to 1
    double deep_breath;        // 1 with the lungs full
    double constriction;       // of the finger's vessels: 1 at its height after a deep breath
    double tension;            // of the finger in its clip: 1 at the end of a breath-hold
} Moment;

typedef struct {
    Span share; // of the scenario's length
    const char *text;
} Event;

double scenario_usual_length_s(Scenario scenario);

// `share` is the time as a share of the scenario's length.
Moment scenario_moment(Scenario scenario, double share);

static inline bool scenario_is_wired(Scenario scenario) {
    return scenario >= SCENARIO_AMPLIFIER;
}

// For such a scenario: turns the two tones, each from -1 to 1, into what the two inputs measure.
void scenario_probe(Scenario scenario, double volts[2]);

// What a student would have marked. Ends with a NULL text.
const Event *scenario_events(Scenario scenario);
