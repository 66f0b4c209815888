// Each interval gives evidence, roughly the log of the odds of a pulse against noise. A stretch
// holds a pulse if its evidence pays for entering and leaving it. Noise loses on average, so the
// chance that it ever pays falls exponentially with the price.
#include "vitals/beats/presence.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

// A logistic regression of real beats against the upstrokes of 18 kinds of simulated noise.
static const double LIKENESS_WEIGHT = 1.15;
static const double SKEW_WEIGHT = 1.7;
static const double STEADY_INTERVAL_WEIGHT = 0.55;
static const double STEADY_HEIGHT_WEIGHT = 0.33;
static const double EVIDENCE_OFFSET = -4.6;
// No single interval decides.
static const double LEAST_EVIDENCE = -3;
static const double MOST_EVIDENCE = 6;
static const double SUPPORT_SKEW = 6;
static const double SUPPORT_STEADY = 4;
static const double SUPPORT_OFFSET = -8.2;

// Noise reaches a prominence of 0.7, give or take 0.4, whatever its colour.
static const double NOISE_PROMINENCE = 0.85;
static const double RHYTHM_WEIGHT = 1;
static const double MOST_PROMINENCE = 0.8;

// The price of a start or an end. It is lower at the ends of the capture, where noise has only one
// chance, so that three clear beats in a short clip are enough.
static const double EDGE_PRICE = 9;
static const double END_PRICE = 3.2;
static const double RHYTHM_END_PRICE = 6;
static const double CHANGE_PRICE = 3;

// An upstroke that was passed over though this near in height means a faster wave than any pulse.
static const float RIVAL_HEIGHT = 0.9F;

static const double BUZZ_HZ = 6.5;

typedef enum { STATE_NOISE, STATE_SHAPE, STATE_RHYTHM, STATE_COUNT } State;

static bool has_rival(const Slope *slope, const Stroke *from, const Stroke *to) {
    const float *value = slope->value;
    float height = RIVAL_HEIGHT * fmaxf(value[lrint(from->at)], value[lrint(to->at)]);
    for (size_t i = (size_t)from->at + 5; i + 4 < (size_t)to->at; i++) {
        if (value[i] > height && value[i] > value[i - 1] && value[i] >= value[i + 1]) {
            return true;
        }
    }
    return false;
}

// Whether the slope turns so often that it can only be a tone or a hiss above the pulse's band.
static bool is_buzz(const Slope *slope, const Stroke *from, const Stroke *to) {
    float power = 0;
    float change = 0;
    for (size_t i = (size_t)from->at; i < (size_t)to->at; i++) {
        power += slope->value[i] * slope->value[i];
        change += (slope->value[i + 1] - slope->value[i]) * (slope->value[i + 1] - slope->value[i]);
    }
    double turn = 2 * sin(M_PI * BUZZ_HZ / SLOPE_RATE_HZ);
    return change > turn * turn * power;
}

// For the interval that ends at this stroke.
static double shape_evidence(const Slope *slope, const StrokeList *strokes, size_t index) {
    const Stroke *to = &strokes->items[index];
    const Stroke *from = to - 1;
    if (strokes->count < 3 || has_rival(slope, from, to)) {
        return LEAST_EVIDENCE;
    }
    double other = index > 1 ? from->at - from[-1].at : to[1].at - to->at;
    double alike = -log(1.005 - (from->likeness + to->likeness) / 2);
    double skew = clamp(to->skew, -0.5, 1.5);
    double steady_interval = -log(0.03 + fmin(fabs(log((to->at - from->at) / other)), 0.5));
    double steady_height = -log(0.1 + fmin(fabsf(logf(to->size / from->size)), 1));
    double evidence = EVIDENCE_OFFSET + LIKENESS_WEIGHT * alike + SKEW_WEIGHT * skew +
                      STEADY_INTERVAL_WEIGHT * steady_interval +
                      STEADY_HEIGHT_WEIGHT * steady_height;
    // The blips of an ADC's last bit are all alike too, but neither lopsided nor evenly spaced.
    double support =
        SUPPORT_OFFSET + SUPPORT_SKEW * fmax(skew, 0) + SUPPORT_STEADY * steady_interval;
    return clamp(fmin(evidence, support), LEAST_EVIDENCE, MOST_EVIDENCE);
}

static void weigh(const Slope *slope, const Rhythm *rhythm, const StrokeList *strokes, size_t index,
                  double *evidence) {
    const Stroke *to = &strokes->items[index];
    double interval_s = (to->at - to[-1].at) / SLOPE_RATE_HZ;
    evidence[STATE_NOISE] = 0;
    if (interval_s > LONGEST_INTERVAL_S || is_buzz(slope, to - 1, to) ||
        slope_is_broken(slope, to[-1].at, to->at)) {
        evidence[STATE_SHAPE] = evidence[STATE_RHYTHM] = LEAST_EVIDENCE;
        return;
    }
    double prominence = rhythm->prominence[(size_t)to->at / SLOPE_RATE_HZ] - NOISE_PROMINENCE;
    evidence[STATE_SHAPE] = shape_evidence(slope, strokes, index);
    evidence[STATE_RHYTHM] = RHYTHM_WEIGHT * interval_s * fmin(prominence, MOST_PROMINENCE);
}

static double price(State from, State to) {
    return from == to ? 0 : from == STATE_NOISE || to == STATE_NOISE ? EDGE_PRICE : CHANGE_PRICE;
}

static State best_way_to(State to, const double *total) {
    State best = STATE_NOISE;
    for (State from = STATE_SHAPE; from < STATE_COUNT; from++) {
        best = total[from] - price(from, to) > total[best] - price(best, to) ? from : best;
    }
    return best;
}

bool presence_decide(const Slope *slope, const Rhythm *rhythm, StrokeList *strokes) {
    uint8_t(*came_from)[STATE_COUNT] = calloc(strokes->count + 1, sizeof *came_from);
    if (came_from == NULL) {
        return false;
    }
    const double end_price[STATE_COUNT] = {0, END_PRICE, RHYTHM_END_PRICE};
    double total[STATE_COUNT] = {0, -END_PRICE, -RHYTHM_END_PRICE};
    for (size_t i = 1; i < strokes->count; i++) {
        double next[STATE_COUNT];
        weigh(slope, rhythm, strokes, i, next);
        for (State to = STATE_NOISE; to < STATE_COUNT; to++) {
            State from = best_way_to(to, total);
            came_from[i][to] = (uint8_t)from;
            next[to] += total[from] - price(from, to);
        }
        for (State to = STATE_NOISE; to < STATE_COUNT; to++) {
            total[to] = next[to];
        }
    }
    State state = STATE_NOISE;
    for (State last = STATE_SHAPE; last < STATE_COUNT; last++) {
        state = total[last] - end_price[last] > total[state] - end_price[state] ? last : state;
    }
    for (size_t i = strokes->count; i-- > 1; state = came_from[i][state]) {
        if (state != STATE_NOISE) {
            strokes->items[i].in_pulse = strokes->items[i - 1].in_pulse = true;
        }
    }
    free(came_from);
    return true;
}
