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

// One row of a reference oximeter's log.
typedef struct {
    double time_s;
    double value[MEASURE_COUNT]; // NaN where the row has none
} Reading;

// Free `items` when done.
typedef struct {
    Reading *items;
    size_t count, capacity;
} ReadingList;

// Pairs the log's readings with those of the series, at the lag where the two follow each other
// best. Where neither varies enough to show a lag, it is 0. With no pair the figures are NaN, and
// with one the limits are. False when memory runs out.
bool agreement_measure(const Series *series, const ReadingList *log, Measure measure,
                       Agreement *agreement);

// The same for R against the log's SpO2, which falls as R rises: only the pairs and the lag.
bool agreement_pair_ratio(const Series *series, const ReadingList *log, Agreement *agreement);
