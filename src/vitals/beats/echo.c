#include "vitals/beats/echo.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

static const double MEMORY = 0.75;
static const double OWN_SHARE = 0.15;
static const double ECHO_GAIN = 1.8;
static const double MURKY_WEIGHT = 0.6;
static const double POWER_FLOOR = 1;

static void spread_clarity(const StrokeList *strokes, float *clarity, size_t count) {
    size_t i = 0;
    for (size_t k = 0; k < strokes->count; k++) {
        const Stroke *to = &strokes->items[k];
        const Stroke *from = k > 0 ? to - 1 : to;
        float step = k > 0 ? (to->clarity - from->clarity) / (float)(to->at - from->at) : 0;
        for (; (double)i < to->at; i++) {
            clarity[i] = to->clarity - step * (float)(to->at - (double)i);
        }
    }
    for (; i < count; i++) {
        clarity[i] = i > 0 ? clarity[i - 1] : 0;
    }
}

typedef struct {
    float sum, weight;
} Echo;

static void resound(const Slope *slope, const Rhythm *rhythm, const float *clarity, int direction,
                    Echo *echo) {
    ptrdiff_t count = (ptrdiff_t)slope->count;
    for (ptrdiff_t n = 0; n < count; n++) {
        ptrdiff_t i = direction > 0 ? n : count - 1 - n;
        float period = rhythm_period(rhythm, (double)i);
        ptrdiff_t whole = (ptrdiff_t)period;
        float share = period - (float)whole;
        float weight =
            slope->broken[i] ? 0 : (float)MURKY_WEIGHT + (1 - (float)MURKY_WEIGHT) * clarity[i];
        float value = (float)clamp(slope->value[i], -POWER_FLOOR, POWER_FLOOR);
        echo[i] = (Echo){weight * value, weight};
        if (n > whole) {
            const Echo *near = &echo[i - direction * whole];
            const Echo *far = near - direction;
            echo[i].sum += (float)MEMORY * ((1 - share) * near->sum + share * far->sum);
            echo[i].weight += (float)MEMORY * near->weight;
        }
    }
}

bool echo_clean(const Slope *slope, const Rhythm *rhythm, const StrokeList *strokes,
                float *cleaned) {
    Echo *earlier = calloc(2 * slope->count, sizeof *earlier);
    if (earlier == NULL) {
        return false;
    }
    Echo *later = earlier + slope->count;
    spread_clarity(strokes, cleaned, slope->count);
    resound(slope, rhythm, cleaned, 1, earlier);
    resound(slope, rhythm, cleaned, -1, later);
    for (size_t i = 0; i < slope->count; i++) {
        float echo =
            (earlier[i].sum + later[i].sum) / (earlier[i].weight + later[i].weight + 1e-6F);
        float own = (float)OWN_SHARE + (1 - (float)OWN_SHARE) * cleaned[i];
        cleaned[i] = own * slope->value[i] + (1 - own) * (float)ECHO_GAIN * echo;
    }
    free(earlier);
    return true;
}
