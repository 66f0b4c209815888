#include "vitals/beats/pulse.h"

#include "vitals/beats/detector.h"

#include <math.h>
#include <stdlib.h>

// IR usually has the deeper pulse. Red is read too when IR's merit is below this, and is taken if
// it is clearly better, so that a live view does not flip between the two.
static const double AMPLE_MERIT = 0.85;
static const double CLEARLY_BETTER = 1.05;

static bool detect_in_clearest(const Light *light, Polarity polarity, Detection *found) {
    if (!detector_run(light, light->led_count > 1 ? LED_IR : LED_RED, polarity, found)) {
        return false;
    }
    if (light->led_count < 2 || found->merit >= AMPLE_MERIT) {
        return true;
    }
    Detection red;
    bool has_memory = detector_run(light, LED_RED, polarity, &red);
    if (has_memory && red.merit > CLEARLY_BETTER * found->merit) {
        Detection ir = *found;
        *found = red;
        red = ir;
    }
    detection_free(&red);
    return has_memory;
}

// The share of the capture that lies in no bad stretch, in steps of a tenth of a second.
static double usable_pct(const Pulse *pulse, const Light *light) {
    enum { STEP = LIGHT_RATE_HZ / 10 };
    double steps = 0;
    double usable = 0;
    for (size_t i = STEP / 2; i < light->led[0].count; i += STEP) {
        double time_s = light_time_s(light, (double)i);
        usable += pulse_quality(pulse, time_s, time_s) == QUALITY_GOOD;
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
    pulse->blurred = found.blurred;
    free(found.faults.breaks.items);
    pulse->duration_s = (double)light->led[0].count / LIGHT_RATE_HZ;
    pulse->usable_pct = usable_pct(pulse, light);
    return true;
}
