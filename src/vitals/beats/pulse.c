#include "vitals/beats/pulse.h"

#include "vitals/beats/reading.h"

#include <math.h>
#include <stdlib.h>

// IR usually has the deeper pulse. Red is read too when IR's merit is below this, and is taken if
// it is clearly better, so that a live view does not flip between the two.
static const double AMPLE_MERIT = 0.85;
static const double CLEARLY_BETTER = 1.05;

// Below the first, no pulse can be found; below the second, a slow one may be missed.
static const double SHORTEST_S = 2.4;
static const double AMPLE_S = 6;

static bool read_clearest(const Light *light, Polarity polarity, Reading *reading) {
    if (!reading_take(light, light->led_count > 1 ? LED_IR : LED_RED, polarity, reading)) {
        return false;
    }
    if (light->led_count < 2 || reading->merit >= AMPLE_MERIT) {
        return true;
    }
    Reading red;
    bool has_memory = reading_take(light, LED_RED, polarity, &red);
    if (has_memory && red.merit > CLEARLY_BETTER * reading->merit) {
        Reading ir = *reading;
        *reading = red;
        red = ir;
    }
    reading_free(&red);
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

static void warn(const Reading *reading, double duration_s, Warnings *warnings) {
    const Pulse *pulse = &reading->pulse;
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
    warn_of(&reading->blurred, WARNING_MOTION, "movement or noise blurs the beats",
            "keep the hand still, for only a rate can be read there, and a steady movement can "
            "pass for one",
            warnings);
    warn_of(&reading->damage.flat, WARNING_CLIPPED, "the wave is cut off or stuck at one value",
            "lower the gain or the LED current, and check that the finger covers the sensor",
            warnings);
    warn_of(&reading->damage.gaps, WARNING_GAP, "samples are missing",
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
    Reading reading;
    if (!read_clearest(light, polarity, &reading)) {
        reading_free(&reading);
        return fail_memory(error);
    }
    warn(&reading, (double)light->led[0].count / LIGHT_RATE_HZ, warnings);
    *pulse = reading.pulse;
    pulse->bad[QUALITY_GAP] = reading.damage.gaps;
    pulse->bad[QUALITY_CLIPPED] = reading.damage.clipped;
    pulse->usable_pct = usable_pct(pulse, light);
    reading.pulse = (Pulse){0};
    reading.damage.gaps = reading.damage.clipped = (SpanList){0};
    reading_free(&reading);
    return true;
}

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
    for (size_t i = 0; i < QUALITY_COUNT; i++) {
        free(pulse->bad[i].items);
    }
    *pulse = (Pulse){0};
}
