#include "vitals/ratio.h"

#include <math.h>

const char *const RATIO_NAMES[] = {"robust", "rms", "minmax", "log-peak", "log-level", NULL};

const char *ratio_name(RatioMethod method) {
    return RATIO_NAMES[method];
}

const char *ratio_describe(RatioMethod method) {
    static const char *const PHRASES[] = {
        [RATIO_ROBUST] = "the depth of each good beat in red over its depth in IR",
        [RATIO_RMS] = "the RMS of the pulse divided by the level, red over IR",
        [RATIO_MINMAX] = "(max - min) / min of each good beat, red over IR",
        [RATIO_LOG_PEAK] = "ln(min / max) of each good beat, red over IR",
        [RATIO_LOG_LEVEL] = "log(red level) / log(IR level), which depends on the gain",
    };
    return PHRASES[method];
}

// The light's magnitude over one beat.
typedef struct {
    double mean, least, most, rms;
} Cycle;

static Cycle measure_cycle(const float *samples, size_t count) {
    double sum = 0;
    double squares = 0;
    float least = samples[0];
    float most = samples[0];
    for (size_t i = 0; i < count; i++) {
        double offset = samples[i] - samples[0];
        sum += offset;
        squares += offset * offset;
        least = samples[i] < least ? samples[i] : least;
        most = samples[i] > most ? samples[i] : most;
    }
    double mean = sum / (double)count;
    double rms = sqrt(squares / (double)count - mean * mean);
    mean += samples[0];
    return mean < 0 ? (Cycle){-mean, -most, -least, rms} : (Cycle){mean, least, most, rms};
}

static double method_term(RatioMethod method, Cycle cycle) {
    switch (method) {
    case RATIO_MINMAX:
        return (cycle.most - cycle.least) / cycle.least;
    case RATIO_LOG_PEAK:
        return log(cycle.least / cycle.most);
    case RATIO_LOG_LEVEL:
        return log(cycle.mean);
    default:
        return cycle.rms / cycle.mean;
    }
}

void ratio_measure(const Light *light, const Pulse *pulse, RatioMethod method, BeatDepth *depths) {
    for (size_t b = 0; b < pulse->beats.count; b++) {
        const Beat *beat = &pulse->beats.items[b];
        depths[b] = (BeatDepth){{NAN, NAN}, NAN};
        double end = (beat->peak_s - light->start_s) * LIGHT_RATE_HZ;
        double start = end - beat->ibi_ms / 1000 * LIGHT_RATE_HZ;
        if (!(start >= 0 && start + 2 < end && end < (double)light->led[0].count)) {
            continue;
        }
        double terms[LED_COUNT] = {NAN, NAN};
        for (size_t led = 0; led < light->led_count; led++) {
            Cycle cycle =
                measure_cycle(light->led[led].items + (size_t)start, (size_t)(end - start));
            depths[b].depth[led] =
                cycle.least > 0 ? (float)((cycle.most - cycle.least) / cycle.mean) : INFINITY;
            terms[led] = method_term(method, cycle);
        }
        depths[b].ratio_r = (float)(terms[LED_RED] / terms[LED_IR]);
    }
}
