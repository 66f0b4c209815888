#include "source/timekeeper.h"

#include <math.h>
#include <stdbool.h>

// Of frames. Longer than any device's buffer, so that one backlog cannot fill a window.
static const double WINDOW_S = 3;

// A smaller step may be a sound server that has changed its buffering.
static const double LEAST_SLIP_S = 0.25;

enum { CURRENT, LAST, OLDEST };

Timekeeper timekeeper_start(double rate_hz) {
    return (Timekeeper){.rate_hz = rate_hz,
                        .window_end = (uint64_t)(WINDOW_S * rate_hz),
                        .origin_s = {INFINITY, INFINITY, INFINITY}};
}

void timekeeper_count(Timekeeper *keeper, uint64_t count, double now_s) {
    double *origin_s = keeper->origin_s;
    if (keeper->frame_count >= keeper->window_end) {
        origin_s[OLDEST] = origin_s[LAST];
        origin_s[LAST] = origin_s[CURRENT];
        origin_s[CURRENT] = INFINITY;
        keeper->window_end = keeper->frame_count + (uint64_t)(WINDOW_S * keeper->rate_hz);
    }
    keeper->frame_count += count;
    origin_s[CURRENT] =
        fmin(origin_s[CURRENT], now_s - (double)keeper->frame_count / keeper->rate_hz);
}

// Counts a gap, after which the windows start afresh from this origin.
static uint64_t skip(Timekeeper *keeper, double gap_s, double origin_s) {
    uint64_t count = (uint64_t)fmax(round(gap_s * keeper->rate_hz), 1);
    keeper->frame_count += count;
    keeper->window_end = keeper->frame_count + (uint64_t)(WINDOW_S * keeper->rate_hz);
    keeper->origin_s[CURRENT] = INFINITY;
    keeper->origin_s[LAST] = keeper->origin_s[OLDEST] = origin_s;
    return count;
}

uint64_t timekeeper_bridge(Timekeeper *keeper, double next_s) {
    double origin_s = fmin(keeper->origin_s[CURRENT], keeper->origin_s[LAST]);
    return skip(keeper, next_s - origin_s - (double)keeper->frame_count / keeper->rate_hz,
                origin_s);
}

uint64_t timekeeper_find_slip(Timekeeper *keeper) {
    double step_s = keeper->origin_s[LAST] - keeper->origin_s[OLDEST];
    bool is_lasting = keeper->origin_s[CURRENT] - keeper->origin_s[OLDEST] > LEAST_SLIP_S;
    return step_s > LEAST_SLIP_S && is_lasting
               ? skip(keeper, fmin(step_s, keeper->origin_s[CURRENT] - keeper->origin_s[OLDEST]),
                      keeper->origin_s[OLDEST])
               : 0;
}
