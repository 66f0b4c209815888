// Each interval gives evidence: roughly the log-odds of a pulse against noise. A stretch is a pulse
// if its summed evidence exceeds the cost of entering and leaving that state. The evidence of noise
// is negative on average, so false pulses become exponentially rarer as that cost rises.
#include "vitals/beats/pulse_or_noise.h"

#include "base/constants.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// Noise, and three kinds of evidence for a pulse: the shape of each beat; a lasting rhythm, where
// single beats are lost in noise; and a lasting skew, where beats are noisy and irregular.
typedef enum { STATE_NOISE, STATE_SHAPE, STATE_RHYTHM, STATE_SKEW, STATE_COUNT } State;

// From a logistic regression of real beats against the upstrokes of simulated noise.
static const double LIKENESS_WEIGHT = 1.15;
static const double SKEW_WEIGHT = 1.7;
static const double STEADY_INTERVAL_WEIGHT = 0.55;
static const double STEADY_SIZE_WEIGHT = 0.33;
static const double EVIDENCE_OFFSET = -4.6;
// Flips of an ADC's last bit also look alike, so skew or steady intervals must support a likeness.
static const double SUPPORT_SKEW = 6;
static const double SUPPORT_STEADY = 4;
static const double SUPPORT_OFFSET = -8.2;
// No single interval decides.
static const double LEAST_EVIDENCE = -3;
static const double MOST_EVIDENCE = 6;

// The best path through noise of any colour has a prominence of about 0.6.
static const double NOISE_PROMINENCE = 0.85;

// Noise has a skew of 0.1 to 0.3 between upstrokes. Random steps have more, but fail the limit on
// likeness; a slow swell has more, but fails the limit on RMS frequency.
static const double NOISE_SKEW = 0.33;
static const double SKEW_LIKENESS = 0.7;
static const double SKEW_LEAST_HZ = 1.2;
static const double LASTING_SKEW_WEIGHT = 2;

// The costs of entering or leaving noise, and of changing the kind of evidence. The capture's ends
// give noise only one chance, so they cost less, and three clear beats suffice in a short clip.
static const double EDGE_COST = 9;
static const double CHANGE_COST = 3;
static const double END_COST[STATE_COUNT] = {0, 3.2, 6, 6};

// Signs of a wave that is faster than any pulse: an upstroke this near in height was passed over,
// or the slope's RMS frequency is above this.
static const float RIVAL_HEIGHT = 0.9F;
static const double HIGHEST_RMS_HZ = 6.5;
// Above both this RMS frequency and this multiple of the rate, an upstroke is a spike or hiss.
static const double BLIP_HZ = 4.3;
static const double BLIP_HARMONIC = 1.8;

static bool has_rival(const Slope *slope, const Upstroke *from, const Upstroke *to) {
    const float *value = slope->value;
    float height = RIVAL_HEIGHT * fmaxf(value[lrint(from->at)], value[lrint(to->at)]);
    size_t apart = SLOPE_RATE_HZ / 10;
    for (size_t i = (size_t)from->at + apart; i + apart <= (size_t)to->at; i++) {
        if (is_peak_above(value + i, height)) {
            return true;
        }
    }
    return false;
}

static double rms_frequency_hz(const Slope *slope, const Upstroke *from, const Upstroke *to) {
    float power = 0;
    float change = 0;
    for (size_t i = (size_t)from->at; i < (size_t)to->at; i++) {
        power += slope->value[i] * slope->value[i];
        change += (slope->value[i + 1] - slope->value[i]) * (slope->value[i + 1] - slope->value[i]);
    }
    return SLOPE_RATE_HZ / PI * asin(fmin(1, sqrt(change / (power + 1e-9)) / 2));
}

// For the interval that ends at this upstroke.
static double shape_evidence(const Slope *slope, const UpstrokeList *strokes, size_t index) {
    const Upstroke *to = &strokes->items[index];
    const Upstroke *from = to - 1;
    if (strokes->count < 3 || has_rival(slope, from, to)) {
        return LEAST_EVIDENCE;
    }
    double other = index > 1 ? from->at - from[-1].at : to[1].at - to->at;
    double alike = -log(1.005 - (from->likeness + to->likeness) / 2);
    double skew = clamp(to->skew, -0.5, 1.5);
    double steady_interval = -log(0.03 + fmin(fabs(log((to->at - from->at) / other)), 0.5));
    double steady_size = -log(0.1 + fmin(fabsf(logf(to->size / from->size)), 1));
    double evidence = EVIDENCE_OFFSET + LIKENESS_WEIGHT * alike + SKEW_WEIGHT * skew +
                      STEADY_INTERVAL_WEIGHT * steady_interval + STEADY_SIZE_WEIGHT * steady_size;
    double support =
        SUPPORT_OFFSET + SUPPORT_SKEW * fmax(skew, 0) + SUPPORT_STEADY * steady_interval;
    return clamp(fmin(evidence, support), LEAST_EVIDENCE, MOST_EVIDENCE);
}

static void weigh(const Slope *slope, const Rhythm *rhythm, const UpstrokeList *strokes,
                  size_t index, double *evidence) {
    const Upstroke *to = &strokes->items[index];
    double interval_s = (to->at - to[-1].at) / SLOPE_RATE_HZ;
    evidence[STATE_NOISE] = 0;
    bool is_broken = slope_is_broken(slope, to[-1].at, to->at);
    double frequency_hz = rms_frequency_hz(slope, to - 1, to);
    if (is_broken || interval_s > LONGEST_INTERVAL_S || frequency_hz > HIGHEST_RMS_HZ) {
        for (State state = STATE_SHAPE; state < STATE_COUNT; state++) {
            evidence[state] = is_broken ? 0 : LEAST_EVIDENCE;
        }
        return;
    }
    double prominence = rhythm->prominence[(size_t)to->at / SLOPE_RATE_HZ] - NOISE_PROMINENCE;
    bool is_blip = frequency_hz > BLIP_HZ && frequency_hz > BLIP_HARMONIC / interval_s;
    evidence[STATE_SHAPE] = is_blip ? LEAST_EVIDENCE : shape_evidence(slope, strokes, index);
    evidence[STATE_RHYTHM] = interval_s * prominence;
    bool is_alike = frequency_hz > SKEW_LEAST_HZ && to->likeness > SKEW_LIKENESS &&
                    to[-1].likeness > SKEW_LIKENESS;
    evidence[STATE_SKEW] =
        LASTING_SKEW_WEIGHT * (clamp(to->skew, -1, is_alike ? 1 : NOISE_SKEW / 2) - NOISE_SKEW);
}

static double switch_cost(State from, State to) {
    return from == to ? 0 : from == STATE_NOISE || to == STATE_NOISE ? EDGE_COST : CHANGE_COST;
}

static State best_way_to(State to, const double *total) {
    State best = STATE_NOISE;
    for (State from = STATE_SHAPE; from < STATE_COUNT; from++) {
        best =
            total[from] - switch_cost(from, to) > total[best] - switch_cost(best, to) ? from : best;
    }
    return best;
}

bool pulse_or_noise_decide(const Slope *slope, const Rhythm *rhythm, UpstrokeList *strokes) {
    uint8_t(*came_from)[STATE_COUNT] = calloc(strokes->count + 1, sizeof *came_from);
    if (came_from == NULL) {
        return false;
    }
    double total[STATE_COUNT];
    for (State state = STATE_NOISE; state < STATE_COUNT; state++) {
        total[state] = -END_COST[state];
    }
    for (size_t i = 1; i < strokes->count; i++) {
        double next[STATE_COUNT];
        weigh(slope, rhythm, strokes, i, next);
        for (State to = STATE_NOISE; to < STATE_COUNT; to++) {
            State from = best_way_to(to, total);
            came_from[i][to] = (uint8_t)from;
            next[to] += total[from] - switch_cost(from, to);
        }
        memcpy(total, next, sizeof total);
    }
    State state = STATE_NOISE;
    for (State last = STATE_SHAPE; last < STATE_COUNT; last++) {
        state = total[last] - END_COST[last] > total[state] - END_COST[state] ? last : state;
    }
    for (size_t i = strokes->count; i-- > 1; state = came_from[i][state]) {
        if (state != STATE_NOISE) {
            strokes->items[i].in_pulse = strokes->items[i - 1].in_pulse = true;
        }
    }
    free(came_from);
    return true;
}
