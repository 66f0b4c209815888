#include "vitals/beats/likeness.h"

#include "dsp/simd.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// A beat's shape is the slope from 0.2 s before its steepest point to 0.6 s after.
enum { LEAD = 10, LENGTH = 40, LANES = 8 };
// The typical beat is taken from this many on either side: enough to outlast a burst of movement,
// few enough to follow a change of rate or posture.
enum { NEIGHBOURS = 24 };
// Of an interval, at most this share belongs to the beat that ends it.
static const double LEAD_SHARE = 0.3;

static const double UNLIKE = 0.7;
static const double ALIKE = 0.95;
static const double SKEW_PART = 0.2;
static const double FIT_REACH = 6;
static const double MOST_SHIFT = 2;
typedef struct {
    float value[LENGTH]; // 1 in RMS, and 0 outside of what is known
    int first, end;
    float size;   // the RMS that was divided out
    float weight; // in the typical beat
} Shape;

// Weighted sums over shapes.
typedef struct {
    float value[LENGTH], weight[LENGTH];
    double log_size, total_weight;
} Typical;

static void cut_shape(const Slope *slope, const StrokeList *strokes, size_t index, Shape *shape) {
    double at = strokes->items[index].at;
    double before = index > 0 ? at - strokes->items[index - 1].at : INFINITY;
    double after = index + 1 < strokes->count ? strokes->items[index + 1].at - at : before;
    double lead = fmin(fmin(LEAD, LEAD_SHARE * before), at);
    double tail = fmin(LENGTH - LEAD, after - fmin(LEAD, LEAD_SHARE * after));
    tail = fmin(tail, (double)slope->count - 1 - at);
    *shape = (Shape){.first = LEAD - (int)lead, .end = LEAD + (int)tail, .weight = 1};
    const float *value = slope->value + (size_t)at;
    float share = (float)(at - floor(at));
    float squares = 1e-12F;
    for (int i = shape->first; i < shape->end; i++) {
        shape->value[i] = (1 - share) * value[i - LEAD] + share * value[i - LEAD + 1];
        squares += shape->value[i] * shape->value[i];
    }
    shape->size = sqrtf(squares);
    for (int i = 0; i < LENGTH; i++) {
        shape->value[i] /= shape->size;
    }
}

VECTORISED static void add_shape(Typical *restrict typical, const Shape *restrict shape,
                                 float sign) {
    float weight = sign * shape->weight;
    for (int i = 0; i < LENGTH; i++) {
        typical->value[i] += weight * shape->value[i];
        typical->weight[i] += weight * (float)((i >= shape->first) & (i < shape->end));
    }
    typical->log_size += weight * logf(shape->size);
    typical->total_weight += weight;
}

// The correlation over the part that both know.
VECTORISED static float correlate(const Typical *typical, const Shape *shape) {
    float products[LANES] = {0};
    float own[LANES] = {0};
    float theirs[LANES] = {0};
    for (int block = 0; block < LENGTH; block += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            int i = block + lane;
            float known = (float)((i >= shape->first) & (i < shape->end));
            float mean = known * typical->value[i] / (fabsf(typical->weight[i]) + 1e-5F);
            products[lane] += mean * shape->value[i];
            theirs[lane] += mean * mean;
            own[lane] += (float)(typical->weight[i] > 1e-4F) * shape->value[i] * shape->value[i];
        }
    }
    for (int lane = 1; lane < LANES; lane++) {
        products[0] += products[lane];
        theirs[0] += theirs[lane];
        own[0] += own[lane];
    }
    return products[0] / sqrtf(own[0] * theirs[0] + 1e-9F);
}

// No beat is part of what it is compared with, or a few would always look alike.
static float best_shift(const Typical *typical, const Shape *shape);
static void compare(const Shape *shapes, StrokeList *strokes) {
    Typical typical = {0};
    for (size_t i = 0; i < size_min(NEIGHBOURS, strokes->count); i++) {
        add_shape(&typical, &shapes[i], 1);
    }
    for (size_t i = 0; i < strokes->count; i++) {
        if (i + NEIGHBOURS < strokes->count) {
            add_shape(&typical, &shapes[i + NEIGHBOURS], 1);
        }
        if (i > NEIGHBOURS) {
            add_shape(&typical, &shapes[i - NEIGHBOURS - 1], -1);
        }
        Typical others = typical;
        add_shape(&others, &shapes[i], -1);
        strokes->items[i].likeness = correlate(&others, &shapes[i]);
        strokes->items[i].shift =
            strokes->items[i].likeness > 0.7F ? best_shift(&others, &shapes[i]) : 0;
        strokes->items[i].size =
            shapes[i].size / expf((float)(typical.log_size / typical.total_weight));
    }
}

// A beat counts towards the typical one as far as it resembles a neighbour, which noise does not.
static void weigh(Shape *shapes, size_t count) {
    float with_last = 0;
    for (size_t i = 0; i < count; i++) {
        Typical own = {0};
        add_shape(&own, &shapes[i], 1);
        float with_next = i + 1 < count ? correlate(&own, &shapes[i + 1]) : 0;
        float trust = 0.05F / (1.05F - fmaxf(with_last, with_next));
        shapes[i].weight = trust * sqrtf(trust);
        with_last = with_next;
    }
}

// One Newton step towards the best fit of the upstroke, which noise moves less than it does the
// steepest point.
static float best_shift(const Typical *typical, const Shape *shape) {
    float mean[LENGTH];
    int reach = (int)FIT_REACH;
    int first = shape->first > LEAD - reach ? shape->first : LEAD - reach;
    int end = shape->end < LEAD + reach + 1 ? shape->end : LEAD + reach + 1;
    for (int i = first; i < end; i++) {
        mean[i] = typical->value[i] / (fabsf(typical->weight[i]) + 1e-5F);
    }
    float pull = 0;
    float stiffness = 1e-9F;
    for (int i = first + 1; i + 1 < end; i++) {
        float taper = 1 - (float)((i - LEAD) * (i - LEAD)) / (float)(reach * reach);
        float bend = (mean[i + 1] - mean[i - 1]) / 2;
        pull += taper * bend * (mean[i] - shape->value[i]);
        stiffness += taper * bend * bend;
    }
    return (float)clamp(pull / stiffness, -MOST_SHIFT, MOST_SHIFT);
}

static void set_clarity(StrokeList *strokes) {
    for (size_t i = 0; i < strokes->count; i++) {
        Stroke *here = &strokes->items[i];
        const Stroke *last = here - (i > 0);
        const Stroke *next = here + (i + 1 < strokes->count);
        double median = clamp(here->likeness, fminf(last->likeness, next->likeness),
                              fmaxf(last->likeness, next->likeness));
        double skew = clamp((here->skew + next->skew) / 2, 0, 1);
        here->clarity =
            (float)clamp((median + SKEW_PART * (skew - 0.7) - UNLIKE) / (ALIKE - UNLIKE), 0, 1);
    }
}

bool likeness_judge(const Slope *slope, StrokeList *strokes) {
    Shape *shapes = calloc(strokes->count + 1, sizeof *shapes);
    if (shapes == NULL) {
        return false;
    }
    for (size_t i = 0; i < strokes->count; i++) {
        cut_shape(slope, strokes, i, &shapes[i]);
        size_t next = size_min(size_max(i, 1), strokes->count - 1);
        strokes->items[i].skew =
            (float)slope_skewness(slope, (size_t)strokes->items[next - (next > 0)].at,
                                  (size_t)strokes->items[next].at + 1);
        float scale = slope->scale[(size_t)strokes->items[i].at / SLOPE_RATE_HZ];
        strokes->items[i].steepness =
            scale * shapes[i].size / sqrtf((float)(shapes[i].end - shapes[i].first + 1));
    }
    weigh(shapes, strokes->count);
    compare(shapes, strokes);
    set_clarity(strokes);
    free(shapes);
    return true;
}
