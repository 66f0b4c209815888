#include "vitals/beats/result.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

size_t beats_before(const BeatList *beats, double time_s) {
    size_t low = 0;
    size_t high = beats->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (beats->items[middle].time_s < time_s) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

double pulse_rate_at(const Pulse *pulse, double time_s) {
    if (pulse->hr_bpm.count == 0) {
        return NAN;
    }
    double last = (double)pulse->hr_bpm.count - 1;
    return pulse->hr_bpm.items[(size_t)clamp(time_s - pulse->first_second_s + 0.5, 0, last)];
}

Quality pulse_quality(const Pulse *pulse, double start_s, double end_s) {
    Quality quality = QUALITY_COUNT - 1;
    while (quality > QUALITY_GOOD && !spans_overlap(&pulse->bad[quality], start_s, end_s)) {
        quality--;
    }
    return quality;
}

const char *quality_name(Quality quality) {
    static const char *const NAMES[QUALITY_COUNT] = {"ok", "motion", "no_pulse", "clipped", "gap"};
    return NAMES[quality];
}

void pulse_free(Pulse *pulse) {
    free(pulse->beats.items);
    free(pulse->hr_bpm.items);
    free(pulse->flat.items);
    free(pulse->blurred.items);
    free(pulse->ambiguous.items);
    free(pulse->irregular.items);
    for (size_t i = 0; i < QUALITY_COUNT; i++) {
        free(pulse->bad[i].items);
    }
    *pulse = (Pulse){0};
}
