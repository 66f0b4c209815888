// What the rhythm itself does to the heart rate: uneven beats, or two rates that fit alike.
#include "instrument/diagnosis/subjects.h"

#include <math.h>

void diagnose_rhythm(const Pulse *pulse, Warnings *warnings) {
    char times[WARNING_MESSAGE_SIZE / 3];
    // A few such seconds at the edge of a movement need no words of their own.
    if (2 * spans_total_s(&pulse->ambiguous) > spans_total_s(&pulse->bad[QUALITY_MOTION])) {
        spans_describe(&pulse->ambiguous, times, sizeof times);
        warnings_add(warnings, WARNING_MOTION,
                     "two heart rates fit about equally well %s, so neither is given: keep still, "
                     "and warm the finger for a stronger pulse",
                     times);
    }
    if (pulse->irregular.count > 0) {
        spans_describe(&pulse->irregular, times, sizeof times);
        warnings_add(warnings, WARNING_IRREGULAR,
                     "the beats come unevenly %s, so some may be missing and %s: sit still, "
                     "breathe evenly and record again",
                     times,
                     isnan(pulse->heart_rate_bpm) ? "no rate is given" : "the rate may read low");
    }
}
