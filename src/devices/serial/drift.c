#include "devices/serial/drift.h"

#include <math.h>

// After so long, a rate that is off by this share is no accident of timing.
static const double LEAST_SPAN_S = 20;
static const double RATE_TOLERANCE = 0.02;
// A stalled link may have this much yet to deliver.
static const double MOST_BACKLOG_S = 1;
// A pipe whose pace is further than this factor from its rate is a replay, not a live stream.
static const double REPLAY_FACTOR = 3;

Drift drift_start(void) {
    return (Drift){.origin_s = NAN, .true_rate_hz = NAN};
}

void drift_note(Drift *drift, int64_t frame_count, double now_s, double rate_hz,
                bool may_be_replay) {
    if (isnan(drift->origin_s) || now_s < drift->origin_s) {
        drift->origin_s = now_s;
        drift->origin_frame = frame_count;
    }
    double span_s = now_s - drift->origin_s;
    if (span_s >= LEAST_SPAN_S) {
        double mean_hz = (double)(frame_count - drift->origin_frame) / span_s;
        bool holds = fabs(mean_hz / rate_hz - 1) <= RATE_TOLERANCE + MOST_BACKLOG_S / span_s;
        bool is_replay = may_be_replay && fabs(log(mean_hz / rate_hz)) > log(REPLAY_FACTOR);
        drift->true_rate_hz = holds || is_replay ? NAN : mean_hz;
    }
}

void drift_warn(const Drift *drift, double rate_hz, Warnings *warnings) {
    if (!isnan(drift->true_rate_hz)) {
        warnings_add(warnings, WARNING_UNEVEN_TIMING,
                     "the samples came at %.4g Hz on average and not at %.4g Hz, so the heart rate "
                     "is off by as much: give the true --rate, or make the board sample by a timer",
                     drift->true_rate_hz, rate_hz);
    }
}
