// Whether the pulse lasts up to the end of the light. The beats alone cannot tell that in time:
// an odd beat or a twitch leaves as long a silence as the first moments without a finger.
#pragma once

#include "vitals/vitals.h"

typedef enum {
    SIGN_PULSE,
    SIGN_RHYTHM, // a rate, but no good beat of late
    SIGN_DISTURBED,
    SIGN_GONE
} Sign;

// What the finger looked like when it last showed a pulse. All zeros is the start.
typedef struct {
    Led led;
    double beat_s, period_s; // its latest good beat, and the time between beats
    double rated_s;          // its latest reading
    double stroke;           // the steepest change of the light in a beat
    double level;            // NaN for a wave that has none
} FingerTraits;

// `row` is the newest reading among the vitals of this light, or NULL.
Sign finger_judge(FingerTraits *traits, const Light *light, const Vitals *vitals,
                  const Second *row);

// After SIGN_PULSE: whether the finger was in place throughout. Its arrival looks like a beat.
bool finger_fills(const FingerTraits *traits, const Light *light);
