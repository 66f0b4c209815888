#include "vitals/series.h"

#include <math.h>

// A whole second counts as inside the light if rounding alone puts it outside.
#define ROUNDING_S 1e-6

Second second_unknown(void) {
    return (Second){.hr_bpm = NAN,
                    .resp_brpm = NAN,
                    .trend_pct = NAN,
                    .ratio_r = NAN,
                    .spo2_pct = NAN,
                    .perfusion_pct = NAN,
                    .spo2_change_pct = NAN,
                    .level = {NAN, NAN},
                    .steady_level = {NAN, NAN},
                    .steady_ratio_r = NAN,
                    .steady_spo2_pct = NAN,
                    .ratio_error = NAN,
                    .spo2_error_pct = NAN,
                    .quality = QUALITY_NO_PULSE};
}

void second_withhold_ratio(Second *second) {
    second->ratio_r = second->steady_ratio_r = second->ratio_error = NAN;
    second->spo2_pct = second->steady_spo2_pct = second->spo2_error_pct = NAN;
    second->spo2_change_pct = NAN;
}

bool series_create(const Light *light, const Pulse *pulse, Series *series) {
    *series = (Series){0};
    size_t sample_count = light->led[0].count;
    double first_s = ceil(light->start_s - ROUNDING_S) + 0.0; // the sum turns -0 into 0
    double last_s = floor(light_time_s(light, (double)sample_count - 1) + ROUNDING_S);
    if (sample_count == 0 || last_s < first_s) {
        return true;
    }
    size_t count = (size_t)(last_s - first_s) + 1;
    if (!array_reserve(series, count)) {
        return false;
    }
    series->count = count;
    for (size_t i = 0; i < count; i++) {
        double time_s = first_s + (double)i;
        double rate_index = round(time_s - pulse->first_second_s);
        bool has_rate = rate_index >= 0 && rate_index < (double)pulse->hr_bpm.count;
        Second *second = &series->items[i];
        *second = second_unknown();
        second->time_s = time_s;
        second->hr_bpm = has_rate ? pulse->hr_bpm.items[(size_t)rate_index] : NAN;
        second->quality = pulse_quality(pulse, time_s - 0.5, time_s + 0.5);
    }
    return true;
}

size_t series_good_count(const Series *series) {
    size_t count = 0;
    for (size_t i = 0; i < series->count; i++) {
        count += series->items[i].quality == QUALITY_GOOD;
    }
    return count;
}
