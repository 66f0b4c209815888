// The pulse as one LED shows it.
#pragma once

#include "vitals/beats/damage.h"
#include "vitals/beats/pulse.h"

typedef struct {
    Pulse pulse; // without the gaps and the clipping, which are in `damage`
    Damage damage;
    SpanList blurred; // the rate is followed here, but no single beat can be trusted
    double merit;     // from 0 to 1: how much of the capture has beats, and how clear they are
} Reading;

// False when memory runs out. Free the reading either way.
bool reading_take(const Light *light, Led led, Polarity polarity, Reading *reading);

void reading_free(Reading *reading);
