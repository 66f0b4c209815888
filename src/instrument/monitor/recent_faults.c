#include "instrument/monitor/recent_faults.h"

#include <math.h>

// A gap or a step is over in a moment, so its warning stays long enough to be read.
static const double READING_TIME_S = 10;
// Clipping that comes with each beat keeps its warning from one beat to the next.
static const double CLIPPING_PAUSE_S = 1.5;
// No change of finger dims an LED this much.
static const double DARK_SHARE = 0.02;
// Each look at a step places it a little differently.
static const double SAME_STEP_S = 2;
// A key reaches the LEDs within this time.
static const double KEY_DELAY_S = 1;

void recent_faults_watch(RecentFaults *faults, const SourceInfo *info, const float *frames,
                         size_t count, double start_s) {
    for (size_t i = 0; i < count; i++) {
        size_t missing = 0;
        while (missing < info->channel_count && isnan(frames[i * info->channel_count + missing])) {
            missing++;
        }
        if (missing == info->channel_count) {
            double time_s = start_s + (double)i / info->rate_hz;
            bool is_new = faults->gap.end_s == 0 || time_s > faults->gap.end_s + 1;
            faults->gap = (Span){is_new ? time_s : faults->gap.start_s, time_s + 1 / info->rate_hz};
        }
    }
}

// The front end knows of a carrier that never came, but not of one that has gone.
static void watch_darkness(RecentFaults *faults, const FrontEnd *front, const LiveReading *reading,
                           LiveFacts *facts) {
    bool is_sound = reading->alarms.state >= STATE_LOW && reading->second.quality == QUALITY_GOOD &&
                    front->clipped.count == 0;
    for (Led led = 0; front->signal != SIGNAL_BASEBAND && led < reading->led_count; led++) {
        facts->is_dark[led] = reading->level[led] < DARK_SHARE * faults->lit_level[led];
        if (faults->is_off[led]) {
            facts->is_dark[led] = false;
            faults->lit_level[led] = 0;
        } else if (is_sound && !facts->is_dark[led]) {
            faults->lit_level[led] = reading->second.level[led];
        }
    }
}

static bool shows_carrier(const FrontEnd *front, Led led, Probe *probes, size_t probe_count) {
    double other_hz = front->led_count > 1 ? front->nominal_hz[!led] : 0;
    for (size_t i = 0; i < probe_count; i++) {
        if (carrier_near(probe_spectrum(&probes[i]), front->nominal_hz[led], other_hz).amplitude >
            0) {
            return true;
        }
    }
    return false;
}

// The front end's own search takes some seconds to find a carrier that has just come.
static void excuse_carriers(const RecentFaults *faults, FrontEnd *front, Probe *probes,
                            size_t probe_count) {
    for (Led led = 0; front->signal == SIGNAL_MODULATED && led < front->led_count; led++) {
        if (isnan(front->carriers_hz[led]) &&
            (faults->is_off[led] || shows_carrier(front, led, probes, probe_count))) {
            double factor = front->carriers_hz[!led] / front->nominal_hz[!led];
            front->carriers_hz[led] = front->nominal_hz[led] * (isnan(factor) ? 1 : factor);
        }
    }
}

// The last span if it is recent, else none. The span stays the list's.
static SpanList latest_since(const SpanList *spans, double since_s) {
    bool is_recent = spans->count > 0 && spans->items[spans->count - 1].end_s > since_s;
    return is_recent ? (SpanList){&spans->items[spans->count - 1], 1, 1} : (SpanList){0};
}

// The spans stay the list's.
static SpanList starting_after(const SpanList *spans, double time_s) {
    SpanList later = *spans;
    while (later.count > 0 && later.items[0].start_s < time_s) {
        later.items++;
        later.count--;
    }
    return later;
}

// A step stays in the vitals' window for half a minute, and is found anew in each look at it.
static void tell_step_once(RecentFaults *faults, OxygenFacts *facts, double now_s) {
    bool is_told = fabs(facts->step_s - faults->step.step_s) < SAME_STEP_S;
    if (facts->step_count > 0 && (is_told ? facts->step_count > faults->step.step_count
                                          : facts->step_s > faults->step_told_s)) {
        faults->step = *facts;
        faults->step_told_s = now_s;
    }
    facts->step_count = now_s < faults->step_told_s + READING_TIME_S ? faults->step.step_count : 0;
    facts->step_s = faults->step.step_s;
    facts->step_pct = faults->step.step_pct;
}

void recent_faults_diagnose(RecentFaults *faults, const FrontEnd *front, const VitalsFacts *vitals,
                            Probe *probes, LiveReading *reading) {
    double now_s = reading->second.time_s;
    FrontEnd recent = *front;
    SpanList clipped[SOURCE_MOST_CHANNELS];
    for (size_t i = 0; i < front->info->channel_count; i++) {
        clipped[i] = latest_since(&front->seen.clipped[i], now_s - CLIPPING_PAUSE_S);
    }
    recent.seen.clipped = clipped;
    recent.clipped = latest_since(&front->clipped, now_s - CLIPPING_PAUSE_S);
    if (faults->is_off[LED_RED] || faults->is_off[LED_IR]) {
        faults->excused_until_s = now_s + KEY_DELAY_S;
    }
    recent.seen.breaks.silences =
        starting_after(&front->seen.breaks.silences, faults->excused_until_s);
    excuse_carriers(faults, &recent, probes, reading->channel_count);
    LiveFacts live = {.recent_s = fmax(0, now_s - READING_TIME_S), .gap = faults->gap};
    watch_darkness(faults, &recent, reading, &live);

    Evidence evidence = {.front = &recent, .live = &live};
    reading->bench_warnings.count = reading->warnings.count = 0;
    diagnose(&evidence, &reading->bench_warnings);
    VitalsFacts recent_vitals;
    if (vitals != NULL) {
        recent_vitals = *vitals;
        tell_step_once(faults, &recent_vitals.oxygen, now_s);
        evidence.vitals = &recent_vitals;
    }
    diagnose(&evidence, &reading->warnings);
}
