// The beat detector for one LED: runs each stage, from the samples to the heart rate.
#pragma once

#include "vitals/beats/result.h"
#include "vitals/beats/sample_faults.h"

typedef struct {
    Pulse pulse; // without the gaps and the clipping, which are in `faults`
    SampleFaults faults;
    double merit; // from 0 to 1: how much of the capture has beats, and how clear they are
} Detection;

// `other` is what the other LED showed, or NULL. False when memory runs out. Call detection_free
// either way.
bool detector_run(const Light *light, Led led, Polarity polarity, const Pulse *other,
                  Detection *found);

void detection_free(Detection *found);
