// A candidate beat, with what each stage of the detector learns about it.
#pragma once

#include "vitals/beats/slope.h"

// 220 and 30 bpm, with room for the sway of breathing.
#define SHORTEST_INTERVAL_S 0.22
#define LONGEST_INTERVAL_S 2.4

// Above this clarity, single beats show plainly.
#define SHARP_CLARITY 0.8

// From best to worst.
typedef enum {
    LABEL_GOOD,
    LABEL_ODD,     // unlike the good beats beside it: early, perhaps, or knocked
    LABEL_BLURRED, // lost in noise, but in a rhythm that is still tracked
    LABEL_MOTION,
    LABEL_ABSENT // no beat at all
} BeatLabel;

// An upstroke that is taken for a beat. The later stages fill in all but its position.
typedef struct {
    double at;       // the steepest point, in samples of the slope
    float shift;     // from there to where the typical beat fits best
    float likeness;  // to the typical beat: a correlation
    float skew;      // of the slope since the upstroke before
    float size;      // as a multiple of the typical beat's
    float steepness; // the RMS of its slope, in the light's units
    float clarity;   // from 0 to 1: how clearly single beats show here
    bool in_pulse;   // in a stretch that is not noise
    BeatLabel label;
} Upstroke;

typedef struct {
    Upstroke *items;
    size_t count, capacity;
} UpstrokeList;

static inline bool is_followed(const Upstroke *stroke) {
    return stroke->label <= LABEL_BLURRED;
}
