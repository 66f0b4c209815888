// The respiratory modulations of the beats' baseline, height, interval and shape, called cues.
#pragma once

#include "vitals/beats/result.h"

enum { CUE_RATE_HZ = 2 };

typedef enum {
    CUE_BASELINE, // the light's mean from one beat to the next
    CUE_FOOT,
    CUE_PEAK,
    CUE_HEIGHT,
    CUE_INTERVAL,
    CUE_EARLY_FALL, // how much of its height the wave has lost soon after the peak
    CUE_LATE_FALL,  // and how much it loses just before the next foot
    CUE_COUNT
} Cue;

// Sample i lies at the light's start + i / CUE_RATE_HZ.
typedef struct {
    size_t count;
    float *change[CUE_COUNT]; // since the sample before, of a size near 1; 0 where unknown
    float *beat_rate_bpm;     // 0 where the cues are unknown
} BreathingCues;

// False when memory runs out.
bool breathing_cues_create(const Light *light, const Pulse *pulse, BreathingCues *cues);

void breathing_cues_free(BreathingCues *cues);
