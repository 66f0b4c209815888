#include "vitals/beats/rival_rhythms.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// The evidence for the tracked rate is its lead over the best rival, plus the upstrokes' skew,
// which steady movement lacks. Its mean, this far to either side, must reach the least.
static const double REACH_S = 12;
static const double SKEW_WEIGHT = 0.9;
static const double LEAST_EVIDENCE = 0.62;

// Rates that are further apart than this share belong to different rhythms.
static const double SAME_RATE = 0.15;

bool rival_disagrees(const Pulse *other, double time_s, double bpm) {
    double then_bpm = pulse_rate_at(other, time_s);
    return fabs(bpm - (isnan(then_bpm) ? other->heart_rate_bpm : then_bpm)) > SAME_RATE * bpm;
}

static double evidence_of(const Rhythm *rhythm, const Upstroke *stroke) {
    return rhythm->lead[(size_t)stroke->at / SLOPE_RATE_HZ] +
           SKEW_WEIGHT * clamp(fabsf(stroke->skew), 0, 1);
}

// Beats that show one by one need no second witness.
static bool is_contradicted(const Slope *slope, const Rhythm *rhythm, const Pulse *other,
                            const Upstroke *stroke) {
    double bpm = 60.0 * SLOPE_RATE_HZ / rhythm->period[(size_t)stroke->at / SLOPE_RATE_HZ];
    return other != NULL && stroke->label == LABEL_BLURRED &&
           rival_disagrees(other, slope_time_s(slope, stroke->at), bpm);
}

bool rival_rhythms_mark(const Slope *slope, const Rhythm *rhythm, const Pulse *other,
                        UpstrokeList *strokes, SpanList *ambiguous) {
    Upstroke *all = strokes->items;
    double reach = REACH_S * SLOPE_RATE_HZ;
    double sum = 0;
    for (size_t i = 0, first = 0, end = 0; i < strokes->count; i++) {
        for (; end < strokes->count && all[end].at <= all[i].at + reach; end++) {
            sum += evidence_of(rhythm, &all[end]);
        }
        for (; all[first].at < all[i].at - reach; first++) {
            sum -= evidence_of(rhythm, &all[first]);
        }
        bool is_weak =
            sum < LEAST_EVIDENCE * (double)(end - first) && all[i].clarity <= SHARP_CLARITY;
        if (is_followed(&all[i]) && (is_weak || is_contradicted(slope, rhythm, other, &all[i]))) {
            all[i].label = LABEL_MOTION;
            double time_s = slope_time_s(slope, all[i].at);
            if (!spans_add(ambiguous,
                           (Span){fmax(slope->start_s, time_s - SHORTEST_INTERVAL_S), time_s},
                           LONGEST_INTERVAL_S)) {
                return false;
            }
        }
    }
    return true;
}
