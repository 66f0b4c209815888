// From the ratio R to SpO2.
#pragma once

#include "base/constants.h"
#include "vitals/oxygen/ratio.h"

enum { CURVE_TERMS = 3, CURVE_TEXT_SIZE = 256 };

// Below this no curve is reliable.
#define LOWEST_RELIABLE_SPO2_PCT 70.0

typedef enum { CURVE_STANDARD, CURVE_BEER_LAMBERT, CURVE_LINEAR, CURVE_CALIBRATED } CurveKind;

// What a calibrated curve was fitted to, and so where it holds.
typedef struct {
    RatioMethod ratio;
    double wavelengths_nm[LED_COUNT];
    double ratio_range[2], spo2_range_pct[2];
    size_t reading_count;
    double left_out_error_pct; // RMS; NaN where too few readings leave nothing to test on
} Calibration;

// All zeros is the standard curve.
typedef struct {
    CurveKind kind;
    double terms[CURVE_TERMS]; // linear and calibrated: terms[0] + terms[1]·R + terms[2]·R²
    Calibration calibration;   // calibrated only
    char path[PATH_SIZE];      // the file that it was read from, or empty
} Curve;

// The R that goes into the curve's formula. The standard one is for 660 and 940 nm, so an R from
// other LEDs is carried to the value that the same blood has there.
double curve_input_ratio(const Curve *curve, const double wavelengths_nm[LED_COUNT],
                         double ratio_r);

// Not held to 0..100, so that the caller can tell how far out it lies.
double curve_spo2_pct(const Curve *curve, const double wavelengths_nm[LED_COUNT], double ratio_r);

// The R at which the standard curve gives this SpO2 with these LEDs.
double curve_standard_ratio(const double wavelengths_nm[LED_COUNT], double spo2_pct);

// "110 - 25 R", for a linear or calibrated curve. Appends to the text.
void curve_append_formula(const Curve *curve, char *text, size_t size);

// One phrase for a summary or a report, as in "standard curve, 110 - 25 R, for 660 and 940 nm".
// CURVE_TEXT_SIZE is room enough.
void curve_describe(const Curve *curve, const double wavelengths_nm[LED_COUNT], char *text,
                    size_t size);
