#include "vitals/oxygen/ratio.h"

#include "dsp/stats.h"

#include <math.h>

// A cycle is no longer than this, so that at slow rates it stays near the upstroke.
#define LONGEST_CYCLE_S 1.5
// For a beat with no neighbour.
#define USUAL_CYCLE_S 0.8
// The middle of the upstroke lies this share of a cycle after its steepest point, the beat's time.
#define MIDDLE_AFTER_BEAT 0.04
// A little more than a cycle is taken, so that its two ends show the same phase of the pulse.
#define OVERLAP 0.1
// A beat at an end of the light serves if this share of its cycle is there on that side.
#define LEAST_SIDE 0.15

// Where fewer beats than this are good, those that are have been picked by movement that happened
// to go their way, and it has added to both LEDs alike.
#define LEAST_GOOD_SHARE 0.7

enum {
    POINT_REACH = 2,     // samples to either side that steady the reading of a foot or peak
    NEIGHBOUR_BEATS = 6, // to either side, among which that share is counted
};

const char *const RATIO_NAMES[] = {"robust", "rms", "minmax", "log-peak", "log-level", NULL};

const char *ratio_name(RatioMethod method) {
    return RATIO_NAMES[method];
}

const char *ratio_describe(RatioMethod method) {
    static const char *const PHRASES[] = {
        [RATIO_ROBUST] = "the upstroke of each good beat divided by the level, red over IR",
        [RATIO_RMS] = "the RMS of the pulse divided by the level, red over IR",
        [RATIO_MINMAX] = "(max - min) / min of each good beat, red over IR",
        [RATIO_LOG_PEAK] = "ln(min / max) of each good beat, red over IR",
        [RATIO_LOG_LEVEL] = "log(red level) / log(IR level), which depends on the gain",
    };
    return PHRASES[method];
}

// One LED's samples for one beat, with the upstroke in the middle unless the light ends there.
typedef struct {
    const float *samples;
    size_t count;
    double centre, length; // in samples
    double level;
} Cycle;

// Per sample. The two ends lie at the same phase of the pulse, so only the baseline parts them.
static double drift_of(const Cycle *cycle) {
    size_t part = (size_t)(OVERLAP * (double)cycle->count) + 1;
    size_t apart = cycle->count - part;
    return (stats_mean(cycle->samples + apart, part) - stats_mean(cycle->samples, part)) /
           (double)apart;
}

// The slope under a bell a quarter of a cycle wide, less the drift. This is linear in the light
// and its weights come from the beat's time alone, so noise and movement average out over beats.
// In a size such as RMS or max - min they add up instead, equally for both LEDs, and pull R to 1.
static double upstroke_of(const Cycle *cycle) {
    double drift = drift_of(cycle);
    double scale = 2 / cycle->length;
    double sum = 0;
    for (size_t i = 1; i < cycle->count; i++) {
        double away = ((double)i - 0.5 - cycle->centre) * scale;
        double bell = away * away < 1 ? 1 - away * away : 0;
        bell *= bell;
        bell *= bell;
        sum += bell * bell * (cycle->samples[i] - cycle->samples[i - 1] - drift);
    }
    return sum;
}

// Magnitudes, since an inverting amplifier gives the light as a negative voltage.
static void find_extremes(const Cycle *cycle, double *least, double *most) {
    *least = INFINITY;
    *most = 0;
    for (size_t i = 0; i < cycle->count; i++) {
        *least = fmin(*least, fabsf(cycle->samples[i]));
        *most = fmax(*most, fabsf(cycle->samples[i]));
    }
}

// R is this of red over this of IR.
static double method_term(RatioMethod method, const Cycle *cycle) {
    double least = 0;
    double most = 0;
    switch (method) {
    case RATIO_RMS:
        return stats_deviation(cycle->samples, cycle->count) / fabs(cycle->level);
    case RATIO_MINMAX:
        find_extremes(cycle, &least, &most);
        return (most - least) / least;
    case RATIO_LOG_PEAK:
        find_extremes(cycle, &least, &most);
        return log(least / most);
    case RATIO_LOG_LEVEL:
        return log(fabs(cycle->level));
    default:
        return upstroke_of(cycle) / cycle->level;
    }
}

static double mean_around(const Cycle *cycle, size_t index) {
    size_t first = index - size_min(index, POINT_REACH);
    return stats_mean(cycle->samples + first,
                      size_min(index + POINT_REACH + 1, cycle->count) - first);
}

// Interpolated: a foot often lies midway between two samples, where rounding errors would choose.
static double steady_reading(const Cycle *cycle, double from_centre_s) {
    double at = clamp(cycle->centre + from_centre_s * LIGHT_RATE_HZ, 0, (double)cycle->count - 1);
    double before = mean_around(cycle, (size_t)floor(at));
    return before + (at - floor(at)) * (mean_around(cycle, (size_t)ceil(at)) - before);
}

// The shorter of the beat's two intervals, so that the cycle holds no other upstroke.
static double cycle_length_s(const BeatList *beats, size_t index) {
    double next_ms = index + 1 < beats->count ? beats->items[index + 1].ibi_ms : NAN;
    double length_s = fmin(beats->items[index].ibi_ms, next_ms) / 1000;
    return isnan(length_s) ? USUAL_CYCLE_S : fmin(length_s, LONGEST_CYCLE_S);
}

// The first and last beats of the light do not count against others: they are often cut.
static bool is_among_good_beats(const BeatList *beats, size_t index) {
    size_t good = 0;
    size_t bad = 0;
    size_t end = size_min(index + NEIGHBOUR_BEATS + 1, beats->count);
    for (size_t i = index - size_min(index, NEIGHBOUR_BEATS); i < end; i++) {
        good += beats->items[i].good;
        bad += !beats->items[i].good && i > 0 && i + 1 < beats->count;
    }
    return (double)good >= LEAST_GOOD_SHARE * (double)(good + bad);
}

static BeatDepth measure_beat(const Light *light, const Pulse *pulse, size_t index,
                              RatioMethod method) {
    const Beat *beat = &pulse->beats.items[index];
    BeatDepth result = {{NAN, NAN}, NAN, NAN};
    double length_s = cycle_length_s(&pulse->beats, index);
    double length = length_s * LIGHT_RATE_HZ;
    double middle_s = beat->time_s + MIDDLE_AFTER_BEAT * length_s;
    double reach_s = (1 + OVERLAP) * length_s / 2;
    double centre = (middle_s - light->start_s) * LIGHT_RATE_HZ;
    double first = fmax(ceil(centre - reach_s * LIGHT_RATE_HZ), 0);
    double last = fmin(floor(centre + reach_s * LIGHT_RATE_HZ), (double)light->led[0].count - 1);
    if (!beat->good || !(fmin(centre - first, last - centre) >= fmax(LEAST_SIDE * length, 1)) ||
        pulse_quality(pulse, middle_s - reach_s, middle_s + reach_s) != QUALITY_GOOD) {
        return result;
    }
    double terms[LED_COUNT] = {NAN, NAN};
    for (size_t led = 0; led < light->led_count; led++) {
        Cycle cycle = {light->led[led].items + (size_t)first, (size_t)(last - first) + 1,
                       centre - first, length, NAN};
        cycle.level = stats_mean(cycle.samples, cycle.count);
        double height = steady_reading(&cycle, beat->foot_s - middle_s) -
                        steady_reading(&cycle, beat->peak_s - middle_s);
        result.depth[led] = (float)fabs(height / cycle.level);
        terms[led] = light->led_count == LED_COUNT ? method_term(method, &cycle) : NAN;
    }
    if (is_among_good_beats(&pulse->beats, index)) {
        result.ratio_r = (float)(terms[LED_RED] / terms[LED_IR]);
        result.weight = (float)fabs(terms[LED_IR]);
    }
    return result;
}

void ratio_measure(const Light *light, const Pulse *pulse, RatioMethod method, BeatDepth *depths) {
    for (size_t i = 0; i < pulse->beats.count; i++) {
        depths[i] = measure_beat(light, pulse, i, method);
    }
}
