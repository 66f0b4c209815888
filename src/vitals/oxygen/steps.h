// Sudden steps of the light's level, from a change of gain or a finger that shifts.
#pragma once

#include "vitals/series.h"

typedef struct {
    Span span;                  // the level is settled at both ends
    double before[LED_COUNT];   // the natural logarithm of the level at the start,
    double after[LED_COUNT];    // and at the end; NaN where the light starts or ends in the step
    double log_size[LED_COUNT]; // of the change between them, less the slow course; 0 for a jolt
    double ratio_jump;          // the log of the factor by which R jumps; 0 until that is measured
} Step;

// In order of time. A jolt, after which the level comes back, is listed too.
typedef struct {
    Step *items;
    size_t count, capacity;
} StepList;

// For light that has a steady level. False when memory runs out.
bool steps_find(const Light *light, const Pulse *pulse, const Series *series, StepList *steps);

static inline bool step_lasts(const Step *step) {
    return step->log_size[LED_RED] != 0 || step->log_size[LED_IR] != 0;
}
