// The simulated person: a heart, breathing, and a finger that absorbs light by Beer and Lambert.
#pragma once

#include "base/random.h"
#include "simulator/scenario.h"

enum { SUBJECT_STEPS_PER_S = 500, SUBJECT_BEATS_KEPT = 4 };

// What is NaN, and a length of 0, gets its usual value, or with `varies` one drawn from the seed.
typedef struct {
    Scenario scenario;
    double length_s;
    size_t seed;
    double heart_rate_bpm, breathing_brpm, spo2_pct; // at rest
    double perfusion_pct;                            // the pulse's share of the IR light
    bool varies;
} SubjectOptions;

// The truth at one step. What does not exist without a finger, or without breathing, is NaN.
typedef struct {
    double time_s;
    double transmission[2]; // red and IR, about 1 through a finger at rest
    double lamps;
    double hr_bpm, resp_brpm, spo2_pct, ratio_r, trend_pct;
    double beat_s; // the start of a beat that began since the step before, else NaN
} Truth;

typedef struct {
    SubjectOptions options;
    bool has_bench_red; // 624 nm, and not 660
    Random random;
    int64_t step;
    double beat_phase, beat_jitter, breath_phase, breath_jitter;
    double beats_s[SUBJECT_BEATS_KEPT], widths[SUBJECT_BEATS_KEPT]; // the newest first
    double fall_points;       // of the saturation in a breath-hold
    double tension[2];        // what a tense finger does to the log of each LED's light
    double shake[2], tone[2]; // each a resonance's value and speed
} Subject;

Subject subject_make(SubjectOptions options, bool has_bench_red);

// The same options always give the same steps.
Truth subject_step(Subject *subject);
