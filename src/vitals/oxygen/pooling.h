// R and perfusion over several beats: for the whole capture, and for each second.
#pragma once

#include "vitals/oxygen/ratio.h"
#include "vitals/oxygen/steps.h"

// No finger's pulse is a larger share of its light: the level has been taken away.
#define DEEPEST_PULSE 0.25
// Beyond this R, or its inverse, one LED shows no pulse to speak of.
#define MOST_RATIO 20.0

typedef struct {
    const BeatList *beats;
    BeatDepth *depths; // one for each beat
    float *scratch;    // room for one value for each beat
    Led perfused;      // whose depth is the perfusion
} BeatPool;

// Each is of the beats from `first` up to `end`, and NaN where those do not show it.
double pool_depth(const BeatPool *pool, Led led, size_t first, size_t end);
double pool_perfusion_pct(const BeatPool *pool, size_t first, size_t end);
double pool_ratio(const BeatPool *pool, size_t first, size_t end);

// Forgets the depths of the beats that a step falls into.
void pool_drop_steps(BeatPool *pool, const StepList *steps);

// Sets perfusion, R, R's standard error and the steady R of each good second. The beats' R in the
// pool is left with the steps taken out. Returns the largest factor by which R jumped at one.
double pool_seconds(BeatPool *pool, StepList *steps, Series *series);
