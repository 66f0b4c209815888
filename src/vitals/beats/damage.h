// What can be seen to be wrong with the samples themselves, before any beat is sought.
#pragma once

#include "dsp/light.h"

typedef struct {
    SpanList gaps;    // no samples
    SpanList flat;    // a baseband wave is stuck, or its tops are cut off
    SpanList clipped; // those, and where the front end saw an input at its rail
    SpanList breaks;  // the gaps, and clipping that lasts long enough to hide a beat
} Damage;

// For reading the pulse from `led`. Faults of the other LED count too, since they spoil R, unless
// that LED is out for most of the capture. False when memory runs out.
bool damage_find(const Light *light, Led led, Damage *damage);

void damage_free(Damage *damage);
