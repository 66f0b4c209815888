#include "vitals/breathing/cues.h"

#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// A premature beat, and the pause after it, change every cue more than breathing does.
#define MOST_INTERVAL_CHANGE 0.25
// A cue is drawn across missing beats for this long: under one breath.
#define LONGEST_BRIDGE_S 3.5
// Where the fall is read, as shares of the interval: after the upstroke, and before the foot.
#define EARLY_FALL_AT 0.4
#define LATE_FALL_AT 0.2
// A change counts as at most this many of the usual ones, so that one jolt cannot fill a spectrum.
#define LARGEST_CHANGE 1.3

enum {
    NEIGHBOUR_BEATS = 4,            // to either side, that give the usual interval
    SCALE_REACH = 16 * CUE_RATE_HZ, // the usual change is that of a few breaths
    POINT_REACH = 3,                // samples to either side that steady one reading of the light
};

typedef struct {
    double value[CUE_COUNT];
    double time_s, interval_s;
} BeatCues;

typedef struct {
    const FloatArray *samples;
    double start_s;
} Wave;

static double mean_between(const Wave *wave, double from_s, double to_s) {
    double last = (double)wave->samples->count - 1;
    double from = clamp((from_s - wave->start_s) * LIGHT_RATE_HZ + 0.5, 0, last);
    double to = clamp((to_s - wave->start_s) * LIGHT_RATE_HZ + 0.5, 0, last);
    const float *samples = wave->samples->items;
    // The samples at the ends count in part, or rounding would be a cue of its own.
    double sum =
        (to - floor(to)) * samples[(size_t)to] - (from - floor(from)) * samples[(size_t)from];
    for (size_t i = (size_t)from; i < (size_t)to; i++) {
        sum += samples[i];
    }
    return sum / (to - from);
}

static double light_at(const Wave *wave, double time_s) {
    double reach_s = (double)POINT_REACH / LIGHT_RATE_HZ;
    return mean_between(wave, time_s - reach_s, time_s + reach_s);
}

static double usual_interval_ms(const BeatList *beats, size_t index) {
    float intervals[2 * NEIGHBOUR_BEATS + 1];
    size_t count = 0;
    size_t end = size_min(index + NEIGHBOUR_BEATS + 1, beats->count);
    for (size_t i = index - size_min(index, NEIGHBOUR_BEATS); i < end; i++) {
        if (!isnan(beats->items[i].ibi_ms)) {
            intervals[count++] = (float)beats->items[i].ibi_ms;
        }
    }
    return stats_median(intervals, count);
}

// The beat must not be the last. False if it is bad or irregular, or its light is missing.
static bool measure_beat(const Wave *wave, const BeatList *beats, size_t index, BeatCues *cues) {
    const Beat *beat = &beats->items[index];
    const Beat *next = beat + 1;
    double usual_ms = usual_interval_ms(beats, index);
    if (!(beat->good && fabs(beat->ibi_ms / usual_ms - 1) < MOST_INTERVAL_CHANGE &&
          fabs(next->ibi_ms / usual_ms - 1) < MOST_INTERVAL_CHANGE)) {
        return false;
    }
    double usual_s = usual_ms / 1000;
    double foot = light_at(wave, beat->foot_s);
    double peak = light_at(wave, beat->peak_s);
    double early = light_at(wave, beat->time_s + EARLY_FALL_AT * usual_s);
    double late = light_at(wave, beat->foot_s - LATE_FALL_AT * usual_s);
    *cues = (BeatCues){
        .value = {[CUE_BASELINE] = mean_between(wave, beat->time_s, next->time_s),
                  [CUE_FOOT] = foot,
                  [CUE_PEAK] = peak,
                  [CUE_HEIGHT] = peak - foot,
                  [CUE_INTERVAL] = beat->ibi_ms,
                  [CUE_EARLY_FALL] = (peak - early) / (peak - foot),
                  [CUE_LATE_FALL] = (late - foot) / (peak - foot)},
        .time_s = beat->time_s,
        .interval_s = usual_s,
    };
    for (Cue cue = 0; cue < CUE_COUNT; cue++) {
        if (!isfinite(cues->value[cue])) {
            return false;
        }
    }
    return true;
}

// Spreads the change from one beat to another evenly over the time between them.
static void add_change(const BeatCues *from, const BeatCues *to, double start_s,
                       BreathingCues *cues) {
    double first = fmax((from->time_s - start_s) * CUE_RATE_HZ, 0);
    double last = (to->time_s - start_s) * CUE_RATE_HZ;
    for (size_t i = (size_t)first + 1; (double)i < last + 1 && i < cues->count; i++) {
        double share = (fmin((double)i, last) - fmax((double)i - 1, first)) / (last - first);
        for (Cue cue = 0; cue < CUE_COUNT; cue++) {
            cues->change[cue][i] += (float)(share * (to->value[cue] - from->value[cue]));
        }
        cues->beat_rate_bpm[i] = (float)(60 / to->interval_s);
    }
}

// Divides each change by the mean size of those around it, so that all cues weigh the same.
static void normalise(float *change, const float *beat_rate_bpm, size_t count) {
    enum { SPAN = 2 * SCALE_REACH + 1 };
    float sizes[SPAN] = {0};
    double sum = 0;
    int known = 0;
    for (size_t ahead = 0; ahead < count + SCALE_REACH; ahead++) {
        float size = ahead < count ? fabsf(change[ahead]) : 0;
        sum += (double)size - sizes[ahead % SPAN];
        sizes[ahead % SPAN] = size;
        known += ahead < count && beat_rate_bpm[ahead] > 0;
        known -= ahead >= SPAN && beat_rate_bpm[ahead - SPAN] > 0;
        if (ahead >= SCALE_REACH) {
            float *value = &change[ahead - SCALE_REACH];
            double scaled = (double)*value * known / sum;
            *value = isfinite(scaled) ? (float)clamp(scaled, -LARGEST_CHANGE, LARGEST_CHANGE) : 0;
        }
    }
}

bool breathing_cues_create(const Light *light, const Pulse *pulse, BreathingCues *cues) {
    Wave wave = {&light->led[pulse->clearest], light->start_s};
    size_t count = wave.samples->count * CUE_RATE_HZ / LIGHT_RATE_HZ + 1;
    *cues = (BreathingCues){count, .beat_rate_bpm = calloc((CUE_COUNT + 1) * count, sizeof(float))};
    if (cues->beat_rate_bpm == NULL) {
        return false;
    }
    for (Cue cue = 0; cue < CUE_COUNT; cue++) {
        cues->change[cue] = cues->beat_rate_bpm + (cue + 1) * count;
    }
    BeatCues before = {.time_s = -INFINITY};
    for (size_t i = 0; i + 1 < pulse->beats.count; i++) {
        BeatCues now;
        if (!measure_beat(&wave, &pulse->beats, i, &now)) {
            continue;
        }
        if (now.time_s - before.time_s <= LONGEST_BRIDGE_S &&
            pulse_quality(pulse, before.time_s, now.time_s) == QUALITY_GOOD) {
            add_change(&before, &now, light->start_s, cues);
        }
        before = now;
    }
    for (Cue cue = 0; cue < CUE_COUNT; cue++) {
        normalise(cues->change[cue], cues->beat_rate_bpm, count);
    }
    return true;
}

void breathing_cues_free(BreathingCues *cues) {
    free(cues->beat_rate_bpm);
    *cues = (BreathingCues){0};
}
