// Everything that is read from the light. Live and offline runs both come through here.
#pragma once

#include "vitals/pulse.h"
#include "vitals/variability.h"

typedef enum { RATIO_ROBUST, RATIO_RMS, RATIO_MINMAX, RATIO_LOG_PEAK, RATIO_LOG_LEVEL } RatioMethod;

typedef struct {
    Polarity polarity;
    RatioMethod ratio;
    double wavelengths_nm[LED_COUNT];
    double band_hz[2]; // of the wave that is shown
    double notch_hz;   // 0 for none
} VitalsOptions;

// One whole second: a row of --series.
typedef struct {
    double time_s, hr_bpm, resp_brpm, trend_pct, ratio_r, spo2_pct, perfusion_pct;
    double level[LED_COUNT]; // with the pulse smoothed out
    Quality quality;
} Second;

typedef struct {
    Second *items;
    size_t count, capacity;
} Series;

typedef struct {
    double start_s, nadir_s, depth_pct;
    double recovered_s; // NaN if the capture ends first
} Dip;

typedef struct {
    Dip *items;
    size_t count, capacity;
} DipList;

typedef struct {
    Pulse pulse;
    Variability variability;
    Series series;
    DipList dips;
    double respiration_brpm, perfusion_pct, ratio_r, spo2_pct;
    bool spo2_calibrated;
} Vitals;

// For LEDs of 660 and 940 nm.
VitalsOptions vitals_default_options(void);

// Fails only when memory runs out.
bool vitals_analyze(const Light *light, const VitalsOptions *options, Vitals *vitals,
                    Warnings *warnings, Error *error);

// The pulse wave that is shown: one LED through the zero-phase band and notch of the options, in
// the capture's units and direction. `wave` has room for every sample of the light.
void vitals_shown_wave(const Light *light, Led led, const VitalsOptions *options, float *wave);

void vitals_free(Vitals *vitals);
