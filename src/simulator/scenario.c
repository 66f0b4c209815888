#include "simulator/scenario.h"

#include "base/array.h"
#include "formats/markers.h"

#include <math.h>

const char *const SCENARIO_NAMES[] = {"rest",     "breath-hold", "aim",       "exercise",
                                      "movement", "no-finger",   "amplifier", "drive",
                                      "transfer", "led",         NULL};

typedef struct {
    double share, value;
} Knot;

// Of 180 s: a hold of 90 s from 20 s on. The level sags after a minute of it, reaches the finger
// late, recovers quickly, overshoots and settles.
static const Event HOLD[] = {{{20 / 180.0, 110 / 180.0}, MARKER_BREATH_HOLD}, {{0, 0}, NULL}};
static const Knot SAG[] = {
    {72 / 180.0, 0}, {118 / 180.0, 1}, {136 / 180.0, -0.2}, {165 / 180.0, 0}};
// A deep breath comes before and after it, and each narrows the vessels some seconds later.
static const Knot DEEP_BREATHS[] = {{15 / 180.0, 0},  {19 / 180.0, 1},  {24 / 180.0, 0},
                                    {110 / 180.0, 0}, {113 / 180.0, 1}, {117 / 180.0, 0}};
static const Knot CONSTRICTION[] = {{18 / 180.0, 0},  {27 / 180.0, 1},    {52 / 180.0, 0},
                                    {112 / 180.0, 0}, {121 / 180.0, 0.8}, {146 / 180.0, 0}};
static const Knot TENSION[] = {{40 / 180.0, 0}, {109 / 180.0, 1}, {117 / 180.0, 0}};
static const Knot EFFORT[] = {{0.1, 0}, {0.45, 1}, {0.55, 1}, {0.95, 0}};
static const Event AIMS[] = {{{0.10, 0.25}, "lamp"},
                             {{0.35, 0.50}, "red LED"},
                             {{0.55, 0.70}, "IR LED"},
                             {{0.78, 0.92}, "both LEDs"},
                             {{0, 0}, NULL}};
static const Event SHAKES[] = {
    {{0.20, 0.32}, "movement"}, {{0.62, 0.72}, "movement"}, {{0, 0}, NULL}};
static const Event NOTHING[] = {{{0, 0}, NULL}};

// The circuit of docs/circuit.cir, with ideal parts.
static const double TONE_PEAK_V = 1.5, AMPLIFIER_GAIN = -1.6, AMPLIFIER_OFFSET_V = 2.5;
static const double FORWARD_V[] = {2, 1.3};

double scenario_usual_length_s(Scenario scenario) {
    static const double LENGTHS_S[SCENARIO_COUNT] = {60, 180, 30, 180, 90, 30, 2, 2, 2, 2};
    return LENGTHS_S[scenario];
}

static double ease(double progress) {
    return progress <= 0 ? 0 : progress >= 1 ? 1 : progress * progress * (3 - 2 * progress);
}

static double follow(const Knot *knots, size_t count, double share) {
    double value = knots[0].value;
    for (size_t i = 1; i < count; i++) {
        value += (knots[i].value - knots[i - 1].value) *
                 ease((share - knots[i - 1].share) / (knots[i].share - knots[i - 1].share));
    }
    return value;
}

// 1 inside the event, with soft edges.
static double during(const Event *event, double share) {
    const double edge = 0.015;
    return ease((share - event->share.start_s) / edge) * ease((event->share.end_s - share) / edge);
}

Moment scenario_moment(Scenario scenario, double share) {
    Moment moment = {.has_finger = true, .lamps = 1, .breathing = 1};
    switch (scenario) {
    case SCENARIO_BREATH_HOLD:
        moment.sag = follow(SAG, COUNT_OF(SAG), share);
        moment.breathing = 1 - during(&HOLD[0], share);
        moment.deep_breath = follow(DEEP_BREATHS, COUNT_OF(DEEP_BREATHS), share);
        moment.constriction = follow(CONSTRICTION, COUNT_OF(CONSTRICTION), share);
        moment.tension = follow(TENSION, COUNT_OF(TENSION), share);
        break;
    case SCENARIO_EXERCISE:
        moment.effort = follow(EFFORT, COUNT_OF(EFFORT), share);
        break;
    case SCENARIO_MOVEMENT:
        moment.shaking = during(&SHAKES[0], share) + during(&SHAKES[1], share);
        break;
    case SCENARIO_AIM:
        moment = (Moment){.lamps = 1 + 2 * during(&AIMS[0], share),
                          .aimed = {during(&AIMS[1], share) + 0.6 * during(&AIMS[3], share),
                                    during(&AIMS[2], share) + 0.6 * during(&AIMS[3], share)}};
        break;
    case SCENARIO_NO_FINGER:
    case SCENARIO_AMPLIFIER:
    case SCENARIO_DRIVE:
    case SCENARIO_TRANSFER:
    case SCENARIO_LED:
        moment = (Moment){.lamps = 1, .aimed = {1, 1}};
        break;
    default:
        break;
    }
    return moment;
}

void scenario_probe(Scenario scenario, double volts[2]) {
    double input_v[2];
    double output_v[2];
    for (size_t side = 0; side < 2; side++) {
        input_v[side] = -TONE_PEAK_V * volts[side];
        output_v[side] = AMPLIFIER_OFFSET_V + AMPLIFIER_GAIN * input_v[side];
        volts[side] = scenario == SCENARIO_AMPLIFIER ? output_v[side]
                      : scenario == SCENARIO_LED     ? fmax(output_v[side] - FORWARD_V[side], 0)
                                                     : input_v[side];
    }
    volts[1] = scenario == SCENARIO_TRANSFER ? output_v[0] : volts[1];
}

const Event *scenario_events(Scenario scenario) {
    return scenario == SCENARIO_BREATH_HOLD ? HOLD
           : scenario == SCENARIO_AIM       ? AIMS
           : scenario == SCENARIO_MOVEMENT  ? SHAKES
                                            : NOTHING;
}
