#include "dsp/carrier_parts.h"

#include "base/constants.h"
#include "dsp/stats.h"

#include <complex.h>
#include <stdbool.h>

enum { RIPPLE_PARTS = 8, TURN_PARTS = 16, MOST_PARTS = TURN_PARTS + 1 };
static const double SHORTEST_GLIMPSE_S = 0.8, LONGEST_GLIMPSE_S = 2.4;
// A turn from part to part is real from this size, and from this many times the turns' scatter.
static const double LEAST_TURN_RAD = 0.01, CLEAR_OF_SCATTER = 5;
// Neither the pulse nor a few jumps take the parts' usual size below this share of the largest.
static const double STEADY_SHARE = 0.85;
// Two measures of one offset agree within this share of it.
static const double AGREEING_SHARE = 0.25;

// Each part's phase counts from its own start. False for a glimpse of the wrong length, or a gap.
static bool measure_parts(Glimpse glimpse, double frequency_hz, size_t count,
                          double complex *sums) {
    double length_s = (double)glimpse.length / glimpse.rate_hz;
    if (length_s < SHORTEST_GLIMPSE_S || length_s > LONGEST_GLIMPSE_S) {
        return false;
    }
    size_t part = glimpse.length / count;
    double complex carrier = 1;
    double complex window = 1;
    double complex carrier_turn = cexp(-2 * PI * I * frequency_hz / glimpse.rate_hz);
    double complex window_turn = cexp(PI * I / (double)part);
    for (size_t i = 0; i < part; i++) {
        double weight = cimag(window) * cimag(window);
        double complex tap = weight * weight * carrier;
        for (size_t k = 0; k < count; k++) {
            sums[k] += glimpse.samples[(k * part + i) * glimpse.stride] * tap;
        }
        carrier *= carrier_turn;
        window *= window_turn;
    }
    bool is_whole = true;
    for (size_t k = 0; k < count; k++) {
        is_whole &= isfinite(creal(sums[k])) != 0;
    }
    return is_whole;
}

double carrier_ripple(Glimpse glimpse, double frequency_hz) {
    double complex sums[RIPPLE_PARTS] = {0};
    if (!measure_parts(glimpse, frequency_hz, RIPPLE_PARTS, sums)) {
        return NAN;
    }
    float sizes[RIPPLE_PARTS];
    for (size_t k = 0; k < RIPPLE_PARTS; k++) {
        sizes[k] = (float)cabs(sums[k]);
    }
    return stats_deviation(sizes, RIPPLE_PARTS) / stats_mean(sizes, RIPPLE_PARTS);
}

// Unlike a carrier that comes and goes, or two lines that beat.
static bool is_steady(const double complex *sums, size_t count) {
    float sizes[MOST_PARTS];
    for (size_t k = 0; k < count; k++) {
        sizes[k] = (float)cabs(sums[k]);
    }
    double largest = stats_quantile(sizes, count, 1);
    return stats_quantile(sizes, count, 0.25) > largest / 2 &&
           stats_median(sizes, count) > STEADY_SHARE * largest;
}

typedef struct {
    double hz;     // from the usual turn between parts; 0 unless a jump stands out from that
    bool is_plain; // that turn is clear of the turns' scatter
} Offset;

static Offset measure_offset(Glimpse glimpse, double frequency_hz, size_t count) {
    double complex sums[MOST_PARTS] = {0};
    if (!measure_parts(glimpse, frequency_hz, count, sums)) {
        return (Offset){0};
    }
    size_t part = glimpse.length / count;
    double part_s = (double)part / glimpse.rate_hz;
    double complex expected = cexp(2 * PI * I * frequency_hz * part_s);
    float turns[MOST_PARTS];
    size_t turn_count = count - 1;
    for (size_t k = 0; k < turn_count; k++) {
        turns[k] = (float)carg(sums[k + 1] * conj(sums[k] * expected));
    }
    double usual = stats_median(turns, turn_count);
    for (size_t k = 0; k < turn_count; k++) {
        turns[k] = (float)fabs(turns[k] - usual);
    }
    double least = fmax(LEAST_TURN_RAD, CLEAR_OF_SCATTER * stats_median(turns, turn_count));
    if (stats_quantile(turns, turn_count, 1) <= CLEAR_OF_SCATTER * least ||
        !is_steady(sums, count)) {
        return (Offset){0};
    }
    return (Offset){usual / (2 * PI * part_s), fabs(usual) > least};
}

// A strong line nearby leaks into the parts, and passes for jumps where it beats in step with them.
// It cannot do so for parts of two lengths, while a true offset is the same in both.
double carrier_between_jumps_hz(Glimpse glimpse, double frequency_hz) {
    Offset offset = measure_offset(glimpse, frequency_hz, TURN_PARTS);
    bool is_confirmed =
        offset.is_plain && fabs(measure_offset(glimpse, frequency_hz, MOST_PARTS).hz - offset.hz) <
                               AGREEING_SHARE * fabs(offset.hz);
    return is_confirmed ? frequency_hz + offset.hz : frequency_hz;
}
