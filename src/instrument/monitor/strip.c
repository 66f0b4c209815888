#include "instrument/monitor/strip.h"

#include "base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// With this much room to spare, the values are moved only now and then.
static size_t capacity(const Strip *strip) {
    return strip->kept + strip->kept / 4 + 1;
}

bool strip_init(Strip *strip, size_t kept) {
    *strip = (Strip){.kept = kept};
    strip->values = malloc(capacity(strip) * sizeof *strip->values);
    return strip->values != NULL;
}

void strip_append(Strip *strip, const float *values, size_t count, size_t stride) {
    for (size_t done = 0; done < count;) {
        if (strip->count == capacity(strip)) {
            size_t dropped = strip->count - strip->kept;
            memmove(strip->values, strip->values + dropped, strip->kept * sizeof *values);
            strip->first += (int64_t)dropped;
            strip->count = strip->kept;
        }
        size_t part = size_min(count - done, capacity(strip) - strip->count);
        for (size_t i = 0; i < part; i++) {
            strip->values[strip->count + i] = values[(done + i) * stride];
        }
        strip->count += part;
        done += part;
    }
}

const float *strip_part(const Strip *strip, int64_t from, int64_t to) {
    return from >= strip->first && from < to && to <= strip_end(strip)
               ? strip->values + (from - strip->first)
               : NULL;
}

static size_t index_near(const Strip *strip, int64_t sample) {
    return sample < strip->first ? 0 : size_min((size_t)(sample - strip->first), strip->count);
}

Range strip_range(const Strip *strip, int64_t from, int64_t to) {
    float low = INFINITY;
    float high = -INFINITY;
    for (size_t i = index_near(strip, from), end = index_near(strip, to); i < end; i++) {
        low = strip->values[i] < low ? strip->values[i] : low;
        high = strip->values[i] > high ? strip->values[i] : high;
    }
    return low <= high ? (Range){low, high} : (Range){NAN, NAN};
}

double strip_mean(const Strip *strip, int64_t from, int64_t to) {
    double sum = 0;
    double count = 0;
    for (size_t i = index_near(strip, from), end = index_near(strip, to); i < end; i++) {
        if (!isnan(strip->values[i])) {
            sum += strip->values[i];
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

double strip_between(const Strip *strip, double place) {
    int64_t before = (int64_t)floor(place);
    double share = place - (double)before;
    const float *pair = strip_part(strip, before, before + (share > 0 ? 2 : 1));
    return pair == NULL ? NAN : share > 0 ? pair[0] + share * (pair[1] - pair[0]) : pair[0];
}
