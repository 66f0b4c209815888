// Heart rate variability, from intervals between adjacent good beats only.
#pragma once

#include "vitals/beats/pulse.h"

typedef struct {
    size_t interval_count;
    double mean_ibi_ms, sdnn_ms, rmssd_ms, pnn50_pct, sd1_ms, sd2_ms;
    double lf_ms2, hf_ms2, lf_hf; // only from a long enough stretch
} Variability;

// Whether the interval that ends at this beat counts.
bool variability_counts(const BeatList *beats, size_t index);

// Over the beats between two times. What cannot be had is NaN.
Variability variability_measure(const BeatList *beats, double start_s, double end_s);
