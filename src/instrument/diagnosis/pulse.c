// Why beats, or the breathing rate that rests on them, could not be read.
#include "instrument/diagnosis/subjects.h"
#include "vitals/breathing/breathing.h"

#include <math.h>
#include <stdlib.h>

// Below the first, no pulse can be found; below the second, a slow one may be missed.
static const double SHORTEST_S = 2.4;
static const double AMPLE_S = 6;

// Beats are hard to judge for this long to each side of a hole in the light.
static const double FAULT_REACH_S = 2;

static void warn_of(const SpanList *spans, WarningCode code, const char *cause, const char *remedy,
                    Warnings *warnings) {
    if (spans->count > 0) {
        char times[WARNING_MESSAGE_SIZE / 2];
        spans_describe(spans, times, sizeof times);
        warnings_add(warnings, code, "%s %s: %s", cause, times, remedy);
    }
}

static bool is_near_fault(const FrontEnd *front, WarningCode code, double time_s, double reach_s) {
    const Breaks *breaks = &front->seen.breaks;
    return spans_overlap(&breaks->silences, time_s - reach_s, time_s + reach_s) ||
           spans_overlap(&breaks->spoilt, time_s - reach_s, time_s + reach_s) ||
           (code != WARNING_GAP &&
            spans_overlap(&front->clipped, time_s - reach_s, time_s + reach_s));
}

static bool is_explained(const FrontEnd *front, WarningCode code, Span span) {
    double reach_s = code == WARNING_GAP ? 2 * LOCKIN_EDGE_S : FAULT_REACH_S;
    size_t steps = (size_t)((span.end_s - span.start_s) / reach_s) + 1;
    for (size_t i = 0; i <= steps; i++) {
        double share = (double)i / (double)steps;
        if (!is_near_fault(front, code, span.start_s + share * (span.end_s - span.start_s),
                           reach_s)) {
            return false;
        }
    }
    return true;
}

static void warn_of_rest(const FrontEnd *front, const SpanList *spans, WarningCode code,
                         const char *cause, const char *remedy, Warnings *warnings) {
    SpanList rest = {0};
    bool has_memory = true;
    for (size_t i = 0; has_memory && i < spans->count; i++) {
        has_memory =
            is_explained(front, code, spans->items[i]) || spans_add(&rest, spans->items[i], 0);
    }
    warn_of(has_memory ? &rest : spans, code, cause, remedy, warnings);
    free(rest.items);
}

static bool lacks_drive(const FrontEnd *front) {
    return front->signal == SIGNAL_MULTIPLEXED
               ? isnan(front->slot_clock_hz)
               : front->signal == SIGNAL_MODULATED && isnan(front->carriers_hz[LED_RED]) &&
                     isnan(front->carriers_hz[LED_IR]);
}

// Where no beat at all was found, the finger is only one of the things that may be at fault.
static const char *remedy_for_no_pulse(const FrontEnd *front, const Pulse *pulse) {
#define FINGER "rest a warm fingertip lightly between the LEDs and the photodiode"
    if (isfinite(pulse->heart_rate_bpm)) {
        return FINGER;
    }
    return front->signal == SIGNAL_BASEBAND
               ? FINGER "; if one was there, suspect noise or a wrong --rate"
               : FINGER "; if one was there, suspect noise, a lossy codec such as MP3, or a "
                        "microphone input's gain control or noise suppression";
#undef FINGER
}

void diagnose_pulse(const FrontEnd *front, const Pulse *pulse, Warnings *warnings) {
    double lit_s = fmax(0, pulse->duration_s - spans_total_s(&front->seen.breaks.silences));
    bool is_short = isnan(pulse->heart_rate_bpm) && lit_s < AMPLE_S;
    if (is_short) {
        warnings_add(warnings, WARNING_TOO_SHORT,
                     "%.1f s is too short to be sure of a pulse: record for 10 s or more", lit_s);
    }
    if (pulse->duration_s >= SHORTEST_S && !lacks_drive(front) &&
        !(is_short && lit_s < pulse->duration_s)) {
        warn_of_rest(front, &pulse->bad[QUALITY_NO_PULSE], WARNING_NO_PULSE, "there is no pulse",
                     remedy_for_no_pulse(front, pulse), warnings);
    }
    warn_of_rest(front, &pulse->bad[QUALITY_MOTION], WARNING_MOTION, "movement hides the pulse",
                 "rest the hand on the table and keep it still", warnings);
    warn_of_rest(
        front, &pulse->blurred, WARNING_MOTION, "movement or noise blurs the beats",
        "keep the hand still, for only a rate can be read there, and a steady movement can "
        "pass for one",
        warnings);
    warn_of(&pulse->flat, WARNING_CLIPPED, "the wave is cut off or stuck at one value",
            "lower the gain or the LED current, and check that the finger covers the sensor",
            warnings);
    warn_of_rest(front, &pulse->bad[QUALITY_GAP], WARNING_GAP, "samples are missing",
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
