#include "vitals/beats/template_match.h"

#include "dsp/simd.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// A beat's shape is the slope from 0.2 s before its steepest point to 0.6 s after. Of a short
// interval, only the last share belongs to the beat that ends it.
enum { SHAPE_LEAD = 10, SHAPE_TAIL = 30, LENGTH = SHAPE_LEAD + SHAPE_TAIL, LANES = 8 };
static const double SHAPE_LEAD_SHARE = 0.3;
// The typical beat is taken from this many on either side: enough to outlast a burst of movement,
// few enough to follow a change of rate or posture.
enum { NEIGHBOURS = 24 };
// Below any shape's weight, and above the rounding that the running sums collect.
static const float NO_WEIGHT = 1e-4F;

// A beat is timed by the samples this near its steepest point, for the rest of it varies more.
enum { FIT_REACH = 6 };
static const double FURTHEST_SHIFT = 1.5;

// Clarity runs from 0 to 1 over this range of likeness: from that of noise to that of a plain beat.
static const double UNLIKE = 0.72;
static const double ALIKE = 0.95;
static const double SKEW_PART = 0.2;
static const double USUAL_SKEW = 0.7;

typedef struct {
    float value[LENGTH]; // a unit vector, 0 outside of what is known
    int first, end;
    float log_size; // of what was divided out
    float weight;   // in the typical beat
} Shape;

// Weighted sums over shapes.
typedef struct {
    float value[LENGTH], weight[LENGTH];
    double log_size, total_weight;
} Sums;

// Any two smooth swings look alike, so a correlation counts for less without a pulse's skew,
// which a sensor's high-pass may have turned round.
static double likeness_with_skew(double correlation, double skew) {
    return correlation + SKEW_PART * (clamp(fabs(skew), 0, 1) - USUAL_SKEW);
}

static double lead_of(double interval) {
    return clamp(SHAPE_LEAD_SHARE * interval, 0, SHAPE_LEAD);
}

double template_match_pair(const Slope *slope, size_t last, size_t here) {
    size_t lead = size_min((size_t)lead_of((double)(here - last)), last);
    size_t tail = size_min(size_min(here - last - lead, SHAPE_TAIL), slope->count - here);
    const float *first = slope->value + last - lead;
    const float *second = slope->value + here - lead;
    float product = 0;
    float first_squares = 0;
    float second_squares = 0;
    for (size_t i = 0; i < lead + tail; i++) {
        product += first[i] * second[i];
        first_squares += first[i] * first[i];
        second_squares += second[i] * second[i];
    }
    return likeness_with_skew(product / sqrtf(first_squares * second_squares + 1e-9F),
                              slope_skewness(slope, last, here));
}

static void cut_shape(const Slope *slope, UpstrokeList *strokes, size_t index, Shape *shape) {
    Upstroke *stroke = &strokes->items[index];
    double at = stroke->at;
    double before = index > 0 ? at - stroke[-1].at : INFINITY;
    double after = index + 1 < strokes->count ? stroke[1].at - at : before;
    double lead = clamp(at, 0, lead_of(before));
    double tail = clamp((double)slope->count - 1 - at, 0, after - lead_of(after));
    *shape = (Shape){.first = SHAPE_LEAD - (int)lead,
                     .end = SHAPE_LEAD + (int)clamp(tail, 0, SHAPE_TAIL)};
    const float *value = slope->value + (size_t)at;
    float share = (float)(at - (double)(size_t)at);
    float squares = 1e-12F;
    for (int i = shape->first; i < shape->end; i++) {
        shape->value[i] = (1 - share) * value[i - SHAPE_LEAD] + share * value[i - SHAPE_LEAD + 1];
        squares += shape->value[i] * shape->value[i];
    }
    float size = sqrtf(squares);
    for (int i = 0; i < LENGTH; i++) {
        shape->value[i] /= size;
    }
    shape->log_size = logf(size);
    stroke->steepness = slope->scale[(size_t)at / SLOPE_RATE_HZ] * size /
                        sqrtf((float)(shape->end - shape->first + 1));
    stroke->skew = index > 0 ? (float)slope_skewness(slope, (size_t)stroke[-1].at, (size_t)at) : 0;
}

VECTORISED static void add_shape(Sums *restrict sums, const Shape *restrict shape, float sign) {
    float weight = sign * shape->weight;
    for (int i = 0; i < LENGTH; i++) {
        sums->value[i] += weight * shape->value[i];
        sums->weight[i] += weight * (float)((i >= shape->first) & (i < shape->end));
    }
    sums->log_size += (double)weight * shape->log_size;
    sums->total_weight += weight;
}

// The mean of all but one shape. No beat is part of what it is compared with, or a few would
// always look alike.
VECTORISED static void mean_without(const Sums *restrict sums, const Shape *restrict shape,
                                    float *restrict mean) {
    for (int i = 0; i < LENGTH; i++) {
        float weight =
            sums->weight[i] - shape->weight * (float)((i >= shape->first) & (i < shape->end));
        mean[i] = (float)(weight > NO_WEIGHT) * (sums->value[i] - shape->weight * shape->value[i]) /
                  (fabsf(weight) + 1e-9F);
    }
}

// The normalised correlation over the samples where neither shape is 0, which means unknown.
VECTORISED static float correlate(const float *restrict a, const float *restrict b) {
    float products[LANES] = {0};
    float a_squares[LANES] = {0};
    float b_squares[LANES] = {0};
    float known[LENGTH];
    for (int i = 0; i < LENGTH; i++) {
        known[i] = (float)((a[i] != 0) & (b[i] != 0));
    }
    for (int block = 0; block < LENGTH; block += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            int i = block + lane;
            products[lane] += a[i] * b[i];
            a_squares[lane] += known[i] * a[i] * a[i];
            b_squares[lane] += known[i] * b[i] * b[i];
        }
    }
    for (int lane = 1; lane < LANES; lane++) {
        products[0] += products[lane];
        a_squares[0] += a_squares[lane];
        b_squares[0] += b_squares[lane];
    }
    return products[0] / sqrtf(a_squares[0] * b_squares[0] + 1e-9F);
}

// A beat counts towards the typical one as far as it resembles a neighbour, which noise does not.
// Like a median, this leaves out the odd ones, but it can be kept as a running sum.
static void weigh(Shape *shapes, size_t count) {
    float with_last = 0;
    for (size_t i = 0; i < count; i++) {
        float with_next = i + 1 < count ? correlate(shapes[i].value, shapes[i + 1].value) : 0;
        float trust = 0.05F / (1.05F - fmaxf(with_last, with_next));
        shapes[i].weight = trust * sqrtf(trust);
        with_last = with_next;
    }
}

// One Newton step towards the template's best fit, which noise moves less than the steepest point.
static float best_shift(const float *typical, const Shape *shape) {
    float pull = 0;
    float stiffness = 1e-9F;
    for (int off = 1 - FIT_REACH; off < FIT_REACH; off++) {
        int i = SHAPE_LEAD + off;
        if (i > shape->first && i + 1 < shape->end) {
            float taper = 1 - (float)(off * off) / (FIT_REACH * FIT_REACH);
            float bend = (typical[i + 1] - typical[i - 1]) / 2;
            pull += taper * bend * (typical[i] - shape->value[i]);
            stiffness += taper * bend * bend;
        }
    }
    return (float)clamp(pull / stiffness, -FURTHEST_SHIFT, FURTHEST_SHIFT);
}

static void compare(const Shape *shapes, UpstrokeList *strokes) {
    Sums sums = {0};
    for (size_t i = 0; i < strokes->count; i++) {
        if (i % (4 * (size_t)NEIGHBOURS) == 0) { // afresh, before rounding adds up
            sums = (Sums){0};
            size_t end = size_min(i + NEIGHBOURS, strokes->count);
            for (size_t k = i - size_min(i, NEIGHBOURS + 1); k < end; k++) {
                add_shape(&sums, &shapes[k], 1);
            }
        }
        if (i + NEIGHBOURS < strokes->count) {
            add_shape(&sums, &shapes[i + NEIGHBOURS], 1);
        }
        if (i > NEIGHBOURS) {
            add_shape(&sums, &shapes[i - NEIGHBOURS - 1], -1);
        }
        float typical[LENGTH];
        mean_without(&sums, &shapes[i], typical);
        Upstroke *stroke = &strokes->items[i];
        stroke->likeness = correlate(typical, shapes[i].value);
        bool has_room = shapes[i].first < SHAPE_LEAD - 2 && shapes[i].end > SHAPE_LEAD + 2;
        stroke->shift = has_room ? best_shift(typical, &shapes[i]) : 0;
        stroke->size = expf(shapes[i].log_size - (float)(sums.log_size / sums.total_weight));
    }
}

// From the median of three, so that one odd beat among plain ones is taken as it is.
static void set_clarity(UpstrokeList *strokes) {
    for (size_t i = 0; i < strokes->count; i++) {
        Upstroke *here = &strokes->items[i];
        const Upstroke *last = here - (i > 0);
        const Upstroke *next = here + (i + 1 < strokes->count);
        double median = clamp(here->likeness, fminf(last->likeness, next->likeness),
                              fmaxf(last->likeness, next->likeness));
        double skew = i > 0 ? (here->skew + next->skew) / 2 : next->skew;
        here->clarity =
            (float)clamp((likeness_with_skew(median, skew) - UNLIKE) / (ALIKE - UNLIKE), 0, 1);
    }
}

bool template_match(const Slope *slope, UpstrokeList *strokes) {
    Shape *shapes = calloc(strokes->count + 1, sizeof *shapes);
    if (shapes == NULL) {
        return false;
    }
    for (size_t i = 0; i < strokes->count; i++) {
        cut_shape(slope, strokes, i, &shapes[i]);
    }
    weigh(shapes, strokes->count);
    compare(shapes, strokes);
    set_clarity(strokes);
    free(shapes);
    return true;
}
