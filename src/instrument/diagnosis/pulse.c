// Why beats, or the breathing rate that rests on them, could not be read.
#include "instrument/diagnosis/subjects.h"
#include "vitals/breathing/breathing.h"

#include <math.h>

// Below the first, no pulse can be found; below the second, a slow one may be missed.
static const double SHORTEST_S = 2.4;
static const double AMPLE_S = 6;

static void warn_of(const SpanList *spans, WarningCode code, const char *cause, const char *remedy,
                    Warnings *warnings) {
    if (spans->count > 0) {
        char times[WARNING_MESSAGE_SIZE / 2];
        spans_describe(spans, times, sizeof times);
        warnings_add(warnings, code, "%s %s: %s", cause, times, remedy);
    }
}

void diagnose_pulse(const Pulse *pulse, Warnings *warnings) {
    if (isnan(pulse->heart_rate_bpm) && pulse->duration_s < AMPLE_S) {
        warnings_add(warnings, WARNING_TOO_SHORT,
                     "%.1f s is too short to be sure of a pulse: record for 10 s or more",
                     pulse->duration_s);
    }
    if (pulse->duration_s >= SHORTEST_S) {
        warn_of(&pulse->bad[QUALITY_NO_PULSE], WARNING_NO_PULSE, "there is no pulse",
                "rest a warm fingertip lightly between the LEDs and the photodiode", warnings);
    }
    warn_of(&pulse->bad[QUALITY_MOTION], WARNING_MOTION, "movement hides the pulse",
            "rest the hand on the table and keep it still", warnings);
    warn_of(&pulse->blurred, WARNING_MOTION, "movement or noise blurs the beats",
            "keep the hand still, for only a rate can be read there, and a steady movement can "
            "pass for one",
            warnings);
    warn_of(&pulse->flat, WARNING_CLIPPED, "the wave is cut off or stuck at one value",
            "lower the gain or the LED current, and check that the finger covers the sensor",
            warnings);
    warn_of(&pulse->bad[QUALITY_GAP], WARNING_GAP, "samples are missing",
            "check the cable, and close other programs while recording", warnings);
}

void diagnose_breathing(const Vitals *vitals, Warnings *warnings) {
    if (isnan(vitals->pulse.heart_rate_bpm) || !isnan(vitals->respiration_brpm)) {
        return;
    }
    if (series_good_count(&vitals->series) < BREATHING_SHORTEST_S) {
        warnings_add(warnings, WARNING_NO_BREATHING,
                     "under %d s of good pulse hold too few breaths for a breathing rate: capture "
                     "a minute or more",
                     BREATHING_SHORTEST_S);
    } else {
        warnings_add(warnings, WARNING_NO_BREATHING,
                     "the beats' baseline, height and interval show no clear breathing rate: "
                     "breathe evenly, with the hand at rest, for a minute or more");
    }
}
