// Fits the curve from R to SpO2 to a reference oximeter's readings.
#pragma once

#include "base/warning.h"
#include "vitals/agreement.h"

typedef struct {
    double ratio_r, spo2_pct;
} CalibrationPoint;

// Free `items` when done.
typedef struct {
    CalibrationPoint *items;
    size_t count, capacity;
} CalibrationPoints;

// Adds a point for each 10 s that a log's SpO2 shares with the series' R, once the log's lag is
// taken out. False when memory runs out.
bool calibration_add_log(CalibrationPoints *points, const Series *series, const ReadingList *log,
                         double *lag_s);

// A line, or a parabola where enough points show that it predicts them better. `options` are those
// that R was taken with. Fails if the points are too few or too close together to give a slope.
bool calibration_fit(const CalibrationPoints *points, const VitalsOptions *options, Curve *curve,
                     Warnings *warnings, Error *error);
