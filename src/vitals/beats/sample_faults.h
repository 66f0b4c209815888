// Finds gaps, stuck values and flat tops in the samples, before beats are sought.
#pragma once

#include "dsp/light.h"

typedef struct {
    SpanList gaps;    // no samples
    SpanList flat;    // a baseband wave is stuck, or its tops are cut off
    SpanList clipped; // those, and where the front end saw an input at its rail
    SpanList breaks;  // the gaps, and clipping that lasts long enough to hide a beat
} SampleFaults;

// `led` is the LED whose beats are sought. Faults of the other LED count too, since they spoil R,
// unless that LED is out for most of the capture. False when memory runs out.
bool sample_faults_find(const Light *light, Led led, SampleFaults *faults);

void sample_faults_free(SampleFaults *faults);
