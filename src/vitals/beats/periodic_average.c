#include "vitals/beats/periodic_average.h"

#include <stdlib.h>

// Each period further away counts this much less. More would smear a rate that sways.
static const float MEMORY = 0.76F;
// The least share of the slope itself in the result, so that a real upstroke still sets the time.
static const float OWN_SHARE = 0.17F;
// An average of beats that are not quite in step is lower than any of them.
static const float AVERAGE_GAIN = 1.85F;

static void spread_clarity(const UpstrokeList *strokes, float *clarity, size_t count) {
    size_t i = 0;
    for (size_t k = 0; k < strokes->count; k++) {
        const Upstroke *to = &strokes->items[k];
        const Upstroke *from = k > 0 ? to - 1 : to;
        float step = k > 0 ? (to->clarity - from->clarity) / (float)(to->at - from->at) : 0;
        size_t end = (size_t)to->at;
        for (float value = from->clarity; i < end; i++) {
            clarity[i] = value;
            value += step;
        }
    }
    for (; i < count; i++) {
        clarity[i] = strokes->count > 0 ? strokes->items[strokes->count - 1].clarity : 0;
    }
}

typedef struct {
    float sum, weight;
} CombSum;

// Feeds back the sums from one period earlier, or one period later for a direction of -1.
static inline void comb_filter(const Rhythm *rhythm, size_t count, ptrdiff_t direction,
                               CombSum *sums) {
    for (size_t n = 0; n < rhythm->seconds; n++) {
        size_t second = direction > 0 ? n : rhythm->seconds - 1 - n;
        size_t whole = (size_t)rhythm->period[second];
        float share = rhythm->period[second] - (float)whole;
        size_t first = size_max(second * SLOPE_RATE_HZ, direction > 0 ? whole + 1 : 0);
        size_t end = size_min((second + 1) * SLOPE_RATE_HZ,
                              direction > 0 ? count : count - size_min(count, whole + 1));
        for (size_t k = first; k < end; k++) {
            CombSum *here = &sums[direction > 0 ? k : first + end - 1 - k];
            const CombSum *near = here - direction * (ptrdiff_t)whole;
            const CombSum *far = near - direction;
            here->sum += MEMORY * ((1 - share) * near->sum + share * far->sum);
            here->weight += MEMORY * ((1 - share) * near->weight + share * far->weight);
        }
    }
}

bool periodic_average(const Slope *slope, const Rhythm *rhythm, const UpstrokeList *strokes,
                      float *cleaned) {
    CombSum *earlier = calloc(2 * slope->count, sizeof *earlier);
    if (earlier == NULL) {
        return false;
    }
    CombSum *later = earlier + slope->count;
    float *clarity = cleaned;
    spread_clarity(strokes, clarity, slope->count);
    for (size_t i = 0; i < slope->count; i++) {
        float weight = slope->broken[i] ? 0 : 1;
        float value = slope->value[i] < 1 ? slope->value[i] : 1; // a knock counts as one beat
        earlier[i] = later[i] = (CombSum){weight * (value > -1 ? value : -1), weight};
    }
    comb_filter(rhythm, slope->count, 1, earlier);
    comb_filter(rhythm, slope->count, -1, later);
    for (size_t i = 0; i < slope->count; i++) {
        float average =
            (earlier[i].sum + later[i].sum) / (earlier[i].weight + later[i].weight + 1e-6F);
        float own = OWN_SHARE + (1 - OWN_SHARE) * clarity[i];
        cleaned[i] = own * slope->value[i] + (1 - own) * AVERAGE_GAIN * average;
    }
    free(earlier);
    return true;
}
