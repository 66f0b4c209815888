#include "frontend/clipping.h"

#include "base/array.h"

#include <math.h>

// One step of a 16-bit converter, as a share of its range.
static const double RAIL_TOLERANCE = 1.01 / 65536;
// A full-scale sine that only touches the rail has fewer of its samples there.
static const double LEAST_SHARE_AT_RAIL = 0.01;
// The top step of a quantised sine holds at most 2.4 times the samples of the next one.
enum { LEAST_PILE_UP = 6, LEAST_RUN = 3 };
// Two cells often share their highest step by chance, so this many samples are tried first.
enum { FIRST_LOOK = 512 };

static size_t count_equal(const float *samples, size_t stride, size_t count, float value) {
    size_t equal = 0;
    for (size_t i = 0; i < count; i++) {
        equal += samples[i * stride] == value;
    }
    return equal;
}

static bool rests_at(const float *samples, size_t stride, size_t count, float value) {
    return (double)count_equal(samples, stride, count, value) > LEAST_SHARE_AT_RAIL * (double)count;
}

static bool has_flat_top(const float *samples, size_t stride, size_t count, float high) {
    float next = -INFINITY;
    size_t run = 0;
    size_t longest = 0;
    for (size_t i = 0; i < count; i++) {
        float sample = samples[i * stride];
        next = sample < high && sample > next ? sample : next;
        run = sample == high ? run + 1 : 0;
        longest = run > longest ? run : longest;
    }
    size_t at_top = count_equal(samples, stride, count, high);
    size_t at_next = count_equal(samples, stride, count, next);
    // With only two values, it is a square wave or a quiet converter's last bit.
    return longest >= LEAST_RUN && at_top + at_next < count && at_top >= LEAST_PILE_UP * at_next;
}

bool clip_watch_cell(ClipWatch *watch, const Channel *channel, Extremes extremes,
                     const float *samples, size_t stride, size_t count, bool has_drive) {
    double tolerance = RAIL_TOLERANCE * (channel->rail_high - channel->rail_low);
    bool is_clipped = extremes.high >= channel->rail_high - tolerance &&
                      rests_at(samples, stride, count, extremes.high);
    // At a rail of zero the light is merely out, as an LED's is for half of each cycle.
    is_clipped |= channel->rail_low != 0 && extremes.low <= channel->rail_low + tolerance &&
                  rests_at(samples, stride, count, extremes.low);
    if (!is_clipped && has_drive && extremes.high == watch->last_high && extremes.high > 0) {
        is_clipped = extremes.low == extremes.high
                         ? watch->was_clipped
                         : rests_at(samples, stride, size_min(count, FIRST_LOOK), extremes.high) &&
                               has_flat_top(samples, stride, count, extremes.high);
    }
    *watch = (ClipWatch){extremes.high, is_clipped};
    return is_clipped;
}
