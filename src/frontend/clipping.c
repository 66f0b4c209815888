#include "frontend/clipping.h"

#include "base/array.h"
#include "dsp/stats.h"

#include <math.h>

// One step of a 16-bit converter, as a share of its range.
static const double RAIL_TOLERANCE = 1.01 / 65536;
// A full-scale sine that only touches the rail has fewer of its samples there.
static const double LEAST_SHARE_AT_RAIL = 0.01;
// The top step of a quantised sine holds at most 2.4 times the samples of the next one.
enum { LEAST_PILE_UP = 6, LEAST_RUN = 3 };
// Two cells often share their highest step by chance, so this many samples are tried first.
enum { FIRST_LOOK = 512 };

// A top is a run of samples within this share of the signal's range from its peak. Resampling
// ripples a flat top by less.
static const float TOP_BAND = 0.05F;
// Fewer tops in a cell are no carrier's, and more add nothing.
enum { LEAST_TOPS = 5, MOST_TOPS = 64 };
// A round top bends as much in its middle as over its whole width, and a flat one under this share.
static const double MOST_FLAT_BEND = 0.5;
// If the first few tops bend by more than this share, the rest are not looked at.
enum { FIRST_TOPS = 8 };
static const double SURELY_ROUND_BEND = 0.75;
// With two carriers some tops stop short of the rail, so the rail is read from the higher ones.
static const double CLIPPED_QUANTILE = 0.25;
// A converter whose step is a larger share of the range flattens every top.
static const double COARSEST_STEP = 0.004;
// A clipped sine has fallen by less than this share of its range FLANK samples beyond its top, and
// within this factor alike on both sides. A square wave is steeper, or through an amplifier uneven.
enum { FLANK = 3 };
static const double STEEPEST_FLANK = 0.65, MOST_FLANK_RATIO = 1.3;
// A rail stands still, to this share of the range. A flat top that is in the LED's own light rises
// and falls with the pulse, and does no harm. Once a rail is found, it may seem to move further.
static const double LEVEL_TOLERANCE = 0.001, FOUND_LEVEL_TOLERANCE = 0.005;
// While there are no flat tops, only every so many cells are searched, which saves time.
enum { SEARCH_EVERY = 10, CELLS_TO_FORGET = 15 };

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

// Resampling puts about half of a clipped stretch beyond the rail, so those samples count too.
static bool rests_at_rail(const Channel *channel, Extremes extremes, const float *samples,
                          size_t stride, size_t count) {
    double tolerance = RAIL_TOLERANCE * (channel->rail_high - channel->rail_low);
    double top = channel->rail_high - tolerance;
    // At a rail of zero the light is merely out, as an LED's is for half of each cycle.
    double bottom = channel->rail_low != 0 ? channel->rail_low + tolerance : -INFINITY;
    if (!(extremes.high >= top || extremes.low <= bottom)) {
        return false;
    }
    size_t at_top = 0;
    size_t at_bottom = 0;
    for (size_t i = 0; i < count; i++) {
        at_top += samples[i * stride] >= top;
        at_bottom += samples[i * stride] <= bottom;
    }
    return (double)size_max(at_top, at_bottom) > LEAST_SHARE_AT_RAIL * (double)count;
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

// A cell seen from its extreme that is further from zero, which is where a converter clips first.
typedef struct {
    const float *samples;
    size_t stride, count;
    float peak, range; // the range is negative if the peak is the lowest sample
} Cell;

// 0 at the peak, and 1 at the other extreme.
static float depth_at(const Cell *cell, size_t i) {
    return (cell->peak - cell->samples[i * cell->stride]) / cell->range;
}

// Sums over the tops of a cell, in depths.
typedef struct {
    double middle_bend, whole_bend, rise, fall;
    float least_step;
    float depths[MOST_TOPS];
    size_t count;
} Tops;

// The second difference, which on a parabola is the same for every reach.
static double bend_at(const Cell *cell, size_t middle, size_t reach) {
    return (depth_at(cell, middle - reach) + depth_at(cell, middle + reach) -
            2 * depth_at(cell, middle)) /
           (double)(reach * reach);
}

static void add_top(const Cell *cell, size_t start, size_t end, Tops *tops) {
    size_t reach = (end - start + 1) / 2;
    size_t middle = start - 1 + reach;
    size_t half_reach = reach / 2;
    float sum = 0;
    for (size_t i = middle - half_reach; i <= middle + half_reach; i++) {
        float step = fabsf(depth_at(cell, i) - depth_at(cell, i - 1));
        tops->least_step = step > 0 && step < tops->least_step ? step : tops->least_step;
        sum += depth_at(cell, i);
    }
    tops->depths[tops->count++] = sum / (float)(2 * half_reach + 1);
    tops->middle_bend += bend_at(cell, middle, half_reach) * (double)(reach * reach);
    tops->whole_bend += bend_at(cell, middle, reach) * (double)(reach * reach);
    tops->rise += depth_at(cell, start - FLANK);
    tops->fall += depth_at(cell, end - 1 + FLANK);
}

// The start of the next top that may be long enough, or the cell's end. Most of a capture passes
// through this loop, so it divides nothing and skips what is too short to hold a top.
static size_t find_top(const Cell *cell, size_t from) {
    float edge = cell->peak - TOP_BAND * cell->range;
    size_t at = from + LEAST_RUN - 1;
    while (at < cell->count && !((cell->samples[at * cell->stride] - edge) * cell->range > 0)) {
        at += LEAST_RUN;
    }
    while (at < cell->count && at > from && depth_at(cell, at - 1) < TOP_BAND) {
        at--;
    }
    return at;
}

// The usual depth of the cell's tops. NaN unless they are flat, with a clipped sine's flanks.
static double flat_top_depth(const Cell *cell) {
    Tops tops = {.least_step = INFINITY};
    for (size_t end = 0; end < cell->count && tops.count < MOST_TOPS; end++) {
        size_t start = end = find_top(cell, end);
        while (end < cell->count && depth_at(cell, end) < TOP_BAND) {
            end++;
        }
        if (end - start >= LEAST_RUN && start >= FLANK && end + FLANK <= cell->count) {
            add_top(cell, start, end, &tops);
            if (tops.count == FIRST_TOPS &&
                tops.middle_bend > SURELY_ROUND_BEND * tops.whole_bend) {
                return NAN;
            }
        }
    }
    double steeper = fmax(tops.rise, tops.fall);
    bool is_flat = tops.count >= LEAST_TOPS && tops.least_step < COARSEST_STEP &&
                   tops.middle_bend < MOST_FLAT_BEND * tops.whole_bend;
    bool has_sine_flanks = steeper < STEEPEST_FLANK * (double)tops.count &&
                           steeper < MOST_FLANK_RATIO * fmin(tops.rise, tops.fall);
    return is_flat && has_sine_flanks ? stats_quantile(tops.depths, tops.count, CLIPPED_QUANTILE)
                                      : NAN;
}

// Through an inverting amplifier an LED's dark half-cycles are flat tops too, and the signal's
// mean lies nearer to them than to the other extreme. Clipping can do the same, but a signal that
// is centred on zero, or flat at full scale, leaves no doubt.
static bool may_be_darkness(const Cell *cell, double level) {
    const double centred_share = 0.8, full_scale_tolerance = 0.003;
    if (cell->peak / cell->range < centred_share || fabs(fabs(level) - 1) < full_scale_tolerance) {
        return false;
    }
    double depth_sum = 0;
    for (size_t i = 0; i < cell->count; i++) {
        depth_sum += depth_at(cell, i);
    }
    return !(depth_sum > (double)cell->count / 2);
}

// The height of the cell's rippled flat tops, or NaN if it has none.
static double find_level(const Cell *cell) {
    double level = cell->peak - cell->range * flat_top_depth(cell);
    return isnan(level) || may_be_darkness(cell, level) ? NAN : level;
}

static bool has_resampled_flat_top(ClipWatch *watch, const Cell *cell) {
    bool is_searched = watch->level_count > 0 || watch->cells_without_level % SEARCH_EVERY == 0;
    double level = is_searched ? find_level(cell) : NAN;
    if (isnan(level)) {
        watch->level_count =
            ++watch->cells_without_level < CELLS_TO_FORGET ? watch->level_count : 0;
        return false;
    }
    watch->cells_without_level = 0;
    watch->levels[watch->level_count++ % CLIP_LEVELS_KEPT] = (float)level;
    if (watch->level_count < CLIP_LEVELS_KEPT) {
        return false;
    }
    // By size, since a signal that is clipped on both sides may show either.
    float least = INFINITY;
    float most = 0;
    for (size_t i = 0; i < CLIP_LEVELS_KEPT; i++) {
        least = fminf(least, fabsf(watch->levels[i]));
        most = fmaxf(most, fabsf(watch->levels[i]));
    }
    double tolerance = watch->has_found_rail ? FOUND_LEVEL_TOLERANCE : LEVEL_TOLERANCE;
    watch->has_found_rail = most - least <= tolerance * fabsf(cell->range);
    return watch->has_found_rail;
}

bool clip_watch_cell(ClipWatch *watch, const Channel *channel, Extremes extremes,
                     const float *samples, size_t stride, size_t count, bool has_drive) {
    bool is_clipped = rests_at_rail(channel, extremes, samples, stride, count);
    if (!is_clipped && has_drive && extremes.high == watch->last_high && extremes.high > 0) {
        is_clipped = extremes.low == extremes.high
                         ? watch->was_clipped
                         : rests_at(samples, stride, size_min(count, FIRST_LOOK), extremes.high) &&
                               has_flat_top(samples, stride, count, extremes.high);
    }
    if (!is_clipped && has_drive && extremes.high > extremes.low) {
        float range = extremes.high - extremes.low;
        bool is_top = extremes.high >= -extremes.low;
        Cell cell = {samples, stride, count, is_top ? extremes.high : extremes.low,
                     is_top ? range : -range};
        is_clipped = has_resampled_flat_top(watch, &cell);
    }
    watch->last_high = extremes.high;
    watch->was_clipped = is_clipped;
    return is_clipped;
}
