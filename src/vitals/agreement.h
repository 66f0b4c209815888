// How the readings agree with a reference oximeter's log.
#pragma once

#include "vitals/vitals.h"

typedef enum { MEASURE_HEART_RATE, MEASURE_SPO2, MEASURE_BREATHING, MEASURE_COUNT } Measure;

typedef struct {
    double time_s; // on the capture's clock, with the lag taken out
    double ours, reference;
} ReadingPair;

typedef struct {
    ReadingPair *items; // none if the log lacks this measure or never overlaps a reading
    size_t count, capacity;
    double lag_s; // by which the reference is late
    double bias, lower_limit, upper_limit, rms_error;
} Agreement;

// "hr_bpm", "spo2_pct" or "resp_brpm".
const char *measure_key(Measure measure);
