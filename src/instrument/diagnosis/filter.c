// A lock-in filter that is too slow for the pulse.
#include "instrument/chain_response.h"
#include "instrument/diagnosis/subjects.h"

#include <math.h>

// With less than this of its fundamental, a beat has lost its shape and perfusion reads low.
static const double LEAST_PULSE_GAIN = 0.8;
// Stands in for a rate that the filter has hidden.
static const double USUAL_HEART_RATE_BPM = 72;

void diagnose_filter(const FrontEnd *front, const Vitals *whole, Warnings *warnings) {
    double found_bpm = whole != NULL ? whole->pulse.heart_rate_bpm : NAN;
    double rate_bpm = isnan(found_bpm) ? USUAL_HEART_RATE_BPM : found_bpm;
    double gain = chain_pulse_gain(front->order, front->tau_s, rate_bpm);
    if (front->order > 0 && gain < LEAST_PULSE_GAIN) {
        warnings_add(warnings, WARNING_SLOW_FILTER,
                     "a time constant of %.3g ms lets only %.2g %% of a pulse of %.0f bpm through, "
                     "so the beats are flattened and perfusion reads low: give --tau 10ms or less",
                     1000 * front->tau_s, 100 * gain, rate_bpm);
    }
}
