// Chooses, among all upstrokes of a wave, the sequence that makes the best beats.
#pragma once

#include "vitals/beats/rhythm.h"

// 220 and 30 bpm, with room for the sway of breathing.
#define SHORTEST_INTERVAL_S 0.22
#define LONGEST_INTERVAL_S 2.4

// From best to worst.
typedef enum {
    VERDICT_GOOD,
    VERDICT_ODD,     // unlike the good beats beside it: early, perhaps, or knocked
    VERDICT_BLURRED, // drowned, but in a rhythm that is still followed
    VERDICT_MOTION,
    VERDICT_ABSENT // no beat at all
} Verdict;

// An upstroke that is taken for a beat. The later stages fill in all but its position.
typedef struct {
    double at;       // the steepest point, in samples of the slope
    float shift;     // from there to where the typical beat fits best
    float likeness;  // to the typical beat: a correlation
    float skew;      // of the slope since the stroke before
    float size;      // as a multiple of the typical beat's
    float steepness; // the RMS of its slope, in the light's units
    float clarity;   // from 0 to 1: how far the wave here can be taken at its word
    bool in_pulse;   // in a stretch that is not noise
    Verdict verdict;
} Stroke;

typedef struct {
    Stroke *items;
    size_t count, capacity;
} StrokeList;

// `wave` is the slope, or a cleaned copy of it. Replaces the list. False when memory runs out.
bool strokes_choose(const float *wave, const Slope *slope, const Rhythm *rhythm,
                    StrokeList *strokes);
