#include "instrument/withholding.h"

#include <math.h>

void withhold_second(Second *second, Spoilt spoilt) {
    if (spoilt == SPOILT_ALL) {
        double time_s = second->time_s;
        *second = second_unknown();
        second->time_s = time_s;
    }
    if (spoilt >= SPOILT_RATIO) {
        second_withhold_ratio(second);
    }
    if (spoilt >= SPOILT_TREND) {
        second->trend_pct = second->spo2_change_pct = second->spo2_error_pct = NAN;
    }
}

static void withhold_pulse(Vitals *vitals) {
    Pulse *pulse = &vitals->pulse;
    pulse->beats.count = pulse->hr_bpm.count = 0;
    pulse->heart_rate_bpm = pulse->heart_rate_uncertainty_bpm = NAN;
    pulse->usable_pct = 0;
    vitals->variability = variability_measure(&pulse->beats, 0, pulse->duration_s);
    vitals->respiration_brpm = vitals->perfusion_pct = NAN;
}

void withhold_vitals(Vitals *vitals, Spoilt spoilt) {
    if (spoilt == SPOILT_NOTHING) {
        return;
    }
    vitals->dips.count = 0;
    vitals->lowest_spo2_pct = NAN;
    if (spoilt >= SPOILT_RATIO) {
        vitals_withhold_ratio(vitals);
    }
    if (spoilt == SPOILT_ALL) {
        withhold_pulse(vitals);
    }
    for (size_t i = 0; i < vitals->series.count; i++) {
        withhold_second(&vitals->series.items[i], spoilt);
    }
}
