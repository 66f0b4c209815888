#include "vitals/vitals.h"

#include "vitals/breathing/breathing.h"
#include "vitals/oxygen/oxygen.h"

#include <math.h>
#include <stdlib.h>

VitalsOptions vitals_default_options(void) {
    return (VitalsOptions){.wavelengths_nm = {660, 940}, .band_hz = {0.5, 8}};
}

bool vitals_analyze(const Light *light, const VitalsOptions *options, Vitals *vitals,
                    Error *error) {
    *vitals = (Vitals){
        .led_count = light->led_count,
        .perfusion_pct = NAN,
        .ratio_r = NAN,
        .spo2_pct = NAN,
        .lowest_spo2_pct = NAN,
        .spo2_calibrated = options->curve.kind == CURVE_CALIBRATED,
    };
    Pulse *pulse = &vitals->pulse;
    if (!pulse_find(light, options->polarity, pulse, error)) {
        return false;
    }
    vitals->variability = variability_measure(&pulse->beats, light->start_s,
                                              light_time_s(light, (double)light->led[0].count));
    if (!series_create(light, pulse, &vitals->series) || !oxygen_read(light, options, vitals) ||
        !breathing_read(light, pulse, &vitals->series, &vitals->respiration_brpm)) {
        vitals_free(vitals);
        return fail_memory(error);
    }
    return true;
}

void vitals_withhold_ratio(Vitals *vitals) {
    vitals->ratio_r = vitals->spo2_pct = vitals->lowest_spo2_pct = NAN;
    vitals->dips.count = 0;
    for (size_t i = 0; i < vitals->series.count; i++) {
        second_withhold_ratio(&vitals->series.items[i]);
    }
}

void vitals_free(Vitals *vitals) {
    for (Doubt doubt = 0; doubt < DOUBT_NONE; doubt++) {
        free(vitals->doubted[doubt].items);
    }
    pulse_free(&vitals->pulse);
    free(vitals->series.items);
    free(vitals->steps.items);
    free(vitals->dips.items);
    *vitals = (Vitals){0};
}
