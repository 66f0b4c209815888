#include "devices/timekeeper.h"

#include <math.h>

// Long enough to hold a prompt arrival on a busy machine; 100 ppm of drift over two is under 1 ms.
static const double WINDOW_S = 3;

// A smaller step may be a sound server that has changed its buffering.
static const double LEAST_SLIP_S = 0.25;

enum { CURRENT, LAST, OLDEST };

Timekeeper timekeeper_start(double rate_hz) {
    return (Timekeeper){.rate_hz = rate_hz, .origin_s = {INFINITY, INFINITY, INFINITY}};
}

void timekeeper_set_rate(Timekeeper *keeper, double rate_hz) {
    if (rate_hz != keeper->rate_hz) {
        *keeper = timekeeper_start(rate_hz);
    }
}

void timekeeper_count(Timekeeper *keeper, uint64_t count, double now_s) {
    double *origin_s = keeper->origin_s;
    if ((double)(keeper->frame_count - keeper->window_start) >= WINDOW_S * keeper->rate_hz &&
        now_s >= keeper->window_start_s + WINDOW_S) {
        origin_s[OLDEST] = origin_s[LAST];
        origin_s[LAST] = origin_s[CURRENT];
        origin_s[CURRENT] = INFINITY;
    }
    if (isinf(origin_s[CURRENT])) {
        keeper->window_start = keeper->frame_count;
        keeper->window_start_s = now_s;
    }
    keeper->frame_count += count;
    origin_s[CURRENT] =
        fmin(origin_s[CURRENT], now_s - (double)keeper->frame_count / keeper->rate_hz);
}

// Counts a gap, after which the windows start afresh from this origin.
static uint64_t skip(Timekeeper *keeper, double gap_s, double origin_s) {
    uint64_t count = (uint64_t)fmax(round(gap_s * keeper->rate_hz), 1);
    keeper->frame_count += count;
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
    const double *origin_s = keeper->origin_s;
    double step_s = fmin(origin_s[CURRENT], origin_s[LAST]) - origin_s[OLDEST];
    return step_s > LEAST_SLIP_S ? skip(keeper, step_s, origin_s[OLDEST]) : 0;
}
