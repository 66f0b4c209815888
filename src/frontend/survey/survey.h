// Measures what a signal holds: carriers, time slots or a plain pulse. It decides nothing.
#pragma once

#include "frontend/survey/carriers.h"
#include "frontend/survey/pulse_trial.h"

// A measurement is skipped, and stays at zero, where the request or an earlier one makes it moot.
typedef struct {
    CarrierSurvey carriers;
    bool is_at_harmonic; // no fundamental showed, so `carriers` is of the harmonic asked for
    bool is_pair;        // both carriers show, and are off by the same share, as from one clock
    double comb_hz;      // the spacing of a comb of harmonics that either is part of, or 0
    Carriers elsewhere;  // strong lines at other frequencies, if a carrier is missing
    double rate_factor;  // `carriers` is of a pair at this multiple of those asked for; else 0
    bool has_slots;
    size_t slot_channel;   // where they show best
    ColumnTrial columns;   // each one read as a plain pulse wave
    double line_pulse_pct; // the share of time with a pulse on a faint line near a carrier
} Survey;

bool survey_take(Survey *survey, const Request *request, Part *part, Error *error);

// Whether anything shows that only driven LEDs make.
bool survey_shows_drive(const Survey *survey);

// The frequency of the higher line that shows near a carrier, or 0.
double survey_line_hz(const Survey *survey);
