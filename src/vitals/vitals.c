#include "vitals/vitals.h"

#include "vitals/breathing/breathing.h"
#include "vitals/oxygen/oxygen.h"
#include "vitals/oxygen/trend.h"

#include <math.h>
#include <stdlib.h>

VitalsOptions vitals_default_options(void) {
    return (VitalsOptions){.wavelengths_nm = {660, 940}, .band_hz = {0.5, 8}};
}

bool vitals_analyze(const Light *light, const VitalsOptions *options, Vitals *vitals,
                    Warnings *warnings, Error *error) {
    *vitals = (Vitals){
        .perfusion_pct = NAN,
        .ratio_r = NAN,
        .spo2_pct = NAN,
        .spo2_calibrated = options->curve.kind == CURVE_CALIBRATED,
    };
    Pulse *pulse = &vitals->pulse;
    if (!pulse_find(light, options->polarity, pulse, error)) {
        return false;
    }
    vitals->variability = variability_measure(&pulse->beats, light->start_s,
                                              light_time_s(light, (double)light->led[0].count));
    if (!series_create(light, pulse, &vitals->series) ||
        !trend_smooth_levels(light, pulse, &vitals->series) ||
        !oxygen_read(light, options, vitals, warnings) ||
        !breathing_read(light, pulse, &vitals->series, &vitals->respiration_brpm)) {
        vitals_free(vitals);
        return fail_memory(error);
    }
    return true;
}

void vitals_free(Vitals *vitals) {
    pulse_free(&vitals->pulse);
    free(vitals->series.items);
    free(vitals->dips.items);
    *vitals = (Vitals){0};
}
