#include "vitals/beats/irregularity.h"

#include <math.h>

// Breathing changes an interval by less than this factor from one beat to the next.
static const double JUMP_RATIO = 1.3;
// One early beat makes up to three jumps and is common in anyone, so it takes more, this close.
enum { FEWEST_JUMPS = 4 };
static const double JOIN_S = 15;

// Movement also upsets the intervals, but leaves few good beats.
static bool is_jump(const Beat *beat, bool is_counted) {
    double ratio = beat->ibi_ms / beat[-1].ibi_ms;
    return beat->good + beat[-1].good + beat[-2].good >= 2 && !isnan(ratio) &&
           (!is_counted || ratio > JUMP_RATIO || ratio < 1 / JUMP_RATIO);
}

bool irregularity_find(Pulse *pulse, const bool *counted) {
    Span span = {0, -INFINITY};
    size_t jumps = 0;
    for (size_t i = 2; i < pulse->beats.count; i++) {
        const Beat *beat = &pulse->beats.items[i];
        if (!is_jump(beat, counted[i])) {
            continue;
        }
        if (beat->time_s - span.end_s > JOIN_S) {
            span.start_s = beat[-2].time_s;
            jumps = 0;
        }
        span.end_s = beat->time_s;
        if (++jumps >= FEWEST_JUMPS && !spans_add(&pulse->irregular, span, 0)) {
            return false;
        }
    }
    return true;
}
