// Keeps a live run's warnings to what is wrong now. The stages remember every fault since the
// start, so the diagnosis is shown only the part that is still news.
#pragma once

#include "instrument/diagnosis/diagnosis.h"
#include "instrument/monitor.h"

// All zeros is the start.
typedef struct {
    Span gap;                    // the latest
    double lit_level[LED_COUNT]; // when there last was a pulse
    bool is_off[LED_COUNT];      // the user has turned its tone off
    double excused_until_s;      // a silence that starts before this is the user's own
    OxygenFacts step;            // as they were when a step was last news,
    double step_told_s;          // which was at this time
} RecentFaults;

// Takes note of missing frames. The first of `count` lies at `start_s`.
void recent_faults_watch(RecentFaults *faults, const SourceInfo *info, const float *frames,
                         size_t count, double start_s);

// Sets both lists of warnings in a reading whose other parts are up to date. There is a probe for
// each of its channels. `vitals` may be NULL.
void recent_faults_diagnose(RecentFaults *faults, const FrontEnd *front, const VitalsFacts *vitals,
                            Probe *probes, LiveReading *reading);
