// The interface of the three detectors: frames in, and a signal or two for each lane out.
#pragma once

#include "frontend/survey/carriers.h"

typedef struct Stage Stage;

typedef struct {
    // Appends to `outputs`, at LIGHT_RATE_HZ. False when memory runs out.
    bool (*process)(Stage *stage, const float *frames, size_t count, FloatArray *outputs);
    bool (*finish)(Stage *stage, FloatArray *outputs);
    void (*destroy)(Stage *stage);
} StageDriver;

// The first member of each detector's own struct.
struct Stage {
    const StageDriver *driver;
    size_t outputs_per_lane; // 2 for X and Y
};

// Each keeps the front end, and brings it up to date as it learns. NULL on failure.
Stage *stage_modulated(const Request *request, const CarrierSurvey *survey, const Part *part,
                       FrontEnd *front, Error *error);
Stage *stage_multiplexed(const SlotPattern *slots, FrontEnd *front, Error *error);
Stage *stage_baseband(const FrontEnd *front, Error *error);
