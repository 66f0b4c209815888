// Measures where the pulse is, on a stretch from the middle of a file.
#pragma once

#include "frontend/survey/carriers.h"

enum { MOST_TRIED = 32 };

typedef struct {
    size_t channel;
    double pulse_pct;   // the share of the time in which it holds a pulse
    bool is_unused;     // all zeros or all missing, as an LED that is off is logged
    bool is_raw_light;  // positive with a small ripple, unlike a filtered copy or an ECG
    size_t same_as;     // the first tried column with the same samples, which may be itself
    bool is_brief_wave; // too short to show a pulse, but swelling as smoothly as one
} TriedColumn;

typedef struct {
    TriedColumn items[MOST_TRIED];
    size_t count;
} ColumnTrial;

// Reads columns as plain pulse waves: the named ones, red first, or all if none is named.
// The pulse of named ones is measured only with `scores_named`.
bool pulse_trial_of_columns(ColumnTrial *tried, const Columns *columns, bool scores_named,
                            const Part *part, Error *error);

// Demodulates the lines that were seen, and gives the share of the time in which they hold a pulse.
bool pulse_trial_of_lines(double *pulse_pct, const CarrierSurvey *carriers, const Part *part,
                          Error *error);
