#include "vitals/beats/pulse.h"

#include "vitals/beats/detector.h"
#include "vitals/beats/rival_rhythms.h"

#include <math.h>
#include <stdlib.h>

// IR usually has the deeper pulse. Red is read too when IR's merit is below this, and is taken if
// it is clearly better, so that a live view does not flip between the two.
static const double AMPLE_MERIT = 0.85;
static const double CLEARLY_BETTER = 1.05;

static bool is_disputed(const Detection *found, const Pulse *other) {
    const Pulse *pulse = &found->pulse;
    for (size_t i = 0; i < pulse->hr_bpm.count; i++) {
        double time_s = pulse->first_second_s + (double)i;
        if (rival_disagrees(other, time_s, pulse->hr_bpm.items[i]) &&
            spans_overlap(&found->pulse.blurred, time_s, time_s)) {
            return true;
        }
    }
    return false;
}

static bool detect_in_clearest(const Light *light, Polarity polarity, Detection *found) {
    if (!detector_run(light, light->led_count > 1 ? LED_IR : LED_RED, polarity, NULL, found)) {
        return false;
    }
    if (light->led_count < 2 || found->merit >= AMPLE_MERIT) {
        return true;
    }
    Detection other;
    bool has_memory = detector_run(light, LED_RED, polarity, NULL, &other);
    if (has_memory && other.merit > CLEARLY_BETTER * found->merit) {
        Detection ir = *found;
        *found = other;
        other = ir;
    }
    if (has_memory && is_disputed(found, &other.pulse)) {
        Led led = found->pulse.clearest;
        detection_free(found);
        has_memory = detector_run(light, led, polarity, &other.pulse, found);
    }
    detection_free(&other);
    return has_memory;
}

// The share of the capture that has a heart rate and lies in no bad stretch, in steps of a tenth of
// a second.
static double usable_pct(const Pulse *pulse, const Light *light) {
    enum { STEP = LIGHT_RATE_HZ / 10 };
    double steps = 0;
    double usable = 0;
    for (size_t i = STEP / 2; i < light->led[0].count; i += STEP) {
        double time_s = light_time_s(light, (double)i);
        usable += pulse_quality(pulse, time_s, time_s) == QUALITY_GOOD &&
                  !isnan(pulse_rate_at(pulse, time_s));
        steps++;
    }
    return steps > 0 ? 100 * usable / steps : 0;
}

bool pulse_find(const Light *light, Polarity polarity, Pulse *pulse, Error *error) {
    *pulse = (Pulse){0};
    Detection found;
    if (!detect_in_clearest(light, polarity, &found)) {
        detection_free(&found);
        return fail_memory(error);
    }
    *pulse = found.pulse;
    pulse->bad[QUALITY_GAP] = found.faults.gaps;
    pulse->bad[QUALITY_CLIPPED] = found.faults.clipped;
    pulse->flat = found.faults.flat;
    free(found.faults.breaks.items);
    pulse->duration_s = (double)light->led[0].count / LIGHT_RATE_HZ;
    pulse->usable_pct = usable_pct(pulse, light);
    return true;
}
