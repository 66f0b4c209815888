// Turns what the stages saw into warnings: which cause explains which symptom, and what comes
// first. `analyze`, `run`, `demod` and `check` all come through here.
#pragma once

#include "frontend/front_end.h"
#include "vitals/vitals.h"

// What only a live run knows.
typedef struct {
    double recent_s;         // what ended before this time is no longer news
    Span gap;                // the latest
    bool is_dark[LED_COUNT]; // the LED was lit, and its light has gone
} LiveFacts;

// What the vitals found.
typedef struct {
    double ratio_r;
    OxygenFacts oxygen;
    const VitalsOptions *options;
    const Vitals *whole; // of a whole capture; NULL in a live run
} VitalsFacts;

static inline VitalsFacts vitals_facts(const Vitals *whole, const VitalsOptions *options) {
    return (VitalsFacts){whole->ratio_r, whole->oxygen, options, whole};
}

// All but `front` may be NULL.
typedef struct {
    const FrontEnd *front;
    const LiveFacts *live;
    const VitalsFacts *vitals;
    const Warnings *of_source, *of_reference;
    const Error *of_markers; // why they could not be loaded
} Evidence;

// Adds the warnings, in the order in which they are to be read.
void diagnose(const Evidence *evidence, Warnings *warnings);

typedef enum { MIXING_NONE, MIXING_BY_AMPLIFIER, MIXING_BY_MONO_DRIVE } Mixing;

// Why the carriers mix, unless it is harmless or clipping explains it. A mono drive has no true R.
// It needs the vitals, of a whole capture or of a live window.
Mixing judge_mixing(const Evidence *evidence);
