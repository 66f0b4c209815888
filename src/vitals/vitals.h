// Everything that is read from the light. Live and offline runs both come through here.
#pragma once

#include "base/error.h"
#include "vitals/beats/pulse.h"
#include "vitals/oxygen/curve.h"
#include "vitals/oxygen/dips.h"
#include "vitals/oxygen/facts.h"
#include "vitals/oxygen/steps.h"
#include "vitals/series.h"
#include "vitals/variability.h"

typedef struct {
    Polarity polarity;
    RatioMethod ratio;
    double wavelengths_nm[LED_COUNT];
    double band_hz[2]; // of the wave that is shown
    double notch_hz;   // 0 for none
    Curve curve;
    // A calibrated curve brings its own ratio and wavelengths, unless these were asked for.
    bool ratio_is_given, wavelengths_are_given;
} VitalsOptions;

typedef struct {
    size_t led_count;
    Pulse pulse;
    Variability variability;
    Series series;
    StepList steps;
    DipList dips;
    double respiration_brpm, perfusion_pct, ratio_r, spo2_pct, lowest_spo2_pct;
    OxygenFacts oxygen;
    SpanList doubted[DOUBT_NONE]; // the seconds of each doubt
    bool spo2_calibrated;
} Vitals;

// For LEDs of 660 and 940 nm.
VitalsOptions vitals_default_options(void);

// Fails only when memory runs out.
bool vitals_analyze(const Light *light, const VitalsOptions *options, Vitals *vitals, Error *error);

// Takes back R and all that rests on it, where the bench is found to have falsified it.
void vitals_withhold_ratio(Vitals *vitals);

// The pulse wave that is shown: one LED through the zero-phase band and notch of the options, in
// the capture's units and direction. `wave` has room for every sample of the light.
void vitals_shown_wave(const Light *light, Led led, const VitalsOptions *options, float *wave);

// That filter as a phrase for a caption or a report, with what became of the notch.
void vitals_describe_filter(const Light *light, const VitalsOptions *options, char *text,
                            size_t size);

void vitals_free(Vitals *vitals);
