// The readings, second by second.
#pragma once

#include "vitals/beats/pulse.h"

// One whole second: a row of --series.
typedef struct {
    double time_s, hr_bpm, resp_brpm, trend_pct, ratio_r, spo2_pct, perfusion_pct;
    double spo2_change_pct;  // from the resting value, in points
    double level[LED_COUNT]; // with the pulse smoothed out
    // What dips are sought in: the same with steps taken out, and SpO2 not held to 100.
    double steady_level[LED_COUNT], steady_ratio_r, steady_spo2_pct;
    double ratio_error, spo2_error_pct; // standard errors, from the scatter of the beats
    Quality quality;
} Second;

typedef struct {
    Second *items;
    size_t count, capacity;
} Series;

// A second with no pulse and no reading.
Second second_unknown(void);

void second_withhold_ratio(Second *second);

// A row for each whole second of the light, with its heart rate and quality; the rest is NaN.
// False when memory runs out.
bool series_create(const Light *light, const Pulse *pulse, Series *series);

size_t series_good_count(const Series *series);
