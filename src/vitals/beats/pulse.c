#include "vitals/beats/pulse.h"

#include "vitals/beats/detector.h"

#include <math.h>

// IR usually has the deeper pulse. Red is read too when IR's merit is below this, and is taken if
// it is clearly better, so that a live view does not flip between the two.
static const double AMPLE_MERIT = 0.85;
static const double CLEARLY_BETTER = 1.05;

// Below the first, no pulse can be found; below the second, a slow one may be missed.
static const double SHORTEST_S = 2.4;
static const double AMPLE_S = 6;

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

static void warn_of(const SpanList *spans, WarningCode code, const char *cause, const char *remedy,
                    Warnings *warnings) {
    if (spans->count > 0) {
        char times[WARNING_MESSAGE_SIZE / 2];
        spans_describe(spans, times, sizeof times);
        warnings_add(warnings, code, "%s %s: %s", cause, times, remedy);
    }
}

static void warn(const Detection *found, double duration_s, Warnings *warnings) {
    const Pulse *pulse = &found->pulse;
    if (isnan(pulse->heart_rate_bpm) && duration_s < AMPLE_S) {
        warnings_add(warnings, WARNING_TOO_SHORT,
                     "%.1f s is too short to be sure of a pulse: record for 10 s or more",
                     duration_s);
    }
    if (duration_s >= SHORTEST_S) {
        warn_of(&pulse->bad[QUALITY_NO_PULSE], WARNING_NO_PULSE, "there is no pulse",
                "rest a warm fingertip lightly between the LEDs and the photodiode", warnings);
    }
    warn_of(&pulse->bad[QUALITY_MOTION], WARNING_MOTION, "movement hides the pulse",
            "rest the hand on the table and keep it still", warnings);
    warn_of(&found->blurred, WARNING_MOTION, "movement or noise blurs the beats",
            "keep the hand still, for only a rate can be read there, and a steady movement can "
            "pass for one",
            warnings);
    warn_of(&found->faults.flat, WARNING_CLIPPED, "the wave is cut off or stuck at one value",
            "lower the gain or the LED current, and check that the finger covers the sensor",
            warnings);
    warn_of(&found->faults.gaps, WARNING_GAP, "samples are missing",
            "check the cable, and close other programs while recording", warnings);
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

bool pulse_find(const Light *light, Polarity polarity, Pulse *pulse, Warnings *warnings,
                Error *error) {
    *pulse = (Pulse){0};
    Detection found;
    if (!detect_in_clearest(light, polarity, &found)) {
        detection_free(&found);
        return fail_memory(error);
    }
    warn(&found, (double)light->led[0].count / LIGHT_RATE_HZ, warnings);
    *pulse = found.pulse;
    pulse->bad[QUALITY_GAP] = found.faults.gaps;
    pulse->bad[QUALITY_CLIPPED] = found.faults.clipped;
    pulse->usable_pct = usable_pct(pulse, light);
    found.pulse = (Pulse){0};
    found.faults.gaps = found.faults.clipped = (SpanList){0};
    detection_free(&found);
    return true;
}
