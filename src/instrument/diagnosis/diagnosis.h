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
    double heart_rate_bpm, ratio_r;
    OxygenFacts oxygen;
    const VitalsOptions *options;
    const Vitals *whole; // of a whole capture; NULL in a live run
} VitalsFacts;

static inline VitalsFacts vitals_facts(const Vitals *whole, const VitalsOptions *options) {
    return (VitalsFacts){whole->pulse.heart_rate_bpm, whole->ratio_r, whole->oxygen, options,
                         whole};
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

// What a fault of the bench has falsified. Each takes those before it along.
typedef enum { SPOILT_NOTHING, SPOILT_TREND, SPOILT_RATIO, SPOILT_ALL } Spoilt;

// It needs the vitals, of a whole capture or of a live window, as they were found.
Spoilt judge_spoilt(const Evidence *evidence);
