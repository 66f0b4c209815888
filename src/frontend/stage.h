// What the three front ends have in common: frames in, a signal or two for each lane out.
#pragma once

#include "frontend/plan.h"

typedef struct Stage Stage;

typedef struct {
    // Appends to `outputs`, at LIGHT_RATE_HZ. False when memory runs out.
    bool (*process)(Stage *stage, const float *frames, size_t count, FloatArray *outputs);
    bool (*finish)(Stage *stage, FloatArray *outputs);
    void (*destroy)(Stage *stage);
} StageDriver;

// The first member of each front end's own struct.
struct Stage {
    const StageDriver *driver;
    size_t outputs_per_lane; // 2 for X and Y
};

// Each keeps the plan and the front end, and brings both up to date as it learns. NULL on failure.
Stage *stage_modulated(Plan *plan, const SignalOptions *options, FrontEnd *front, Error *error);
Stage *stage_multiplexed(Plan *plan, FrontEnd *front, Error *error);
Stage *stage_baseband(const Plan *plan, const FrontEnd *front, Error *error);
