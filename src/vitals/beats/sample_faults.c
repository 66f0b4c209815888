#include "vitals/beats/sample_faults.h"

#include "dsp/frames.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>

// In samples. A block holds a whole beat even at 30 bpm, so no pulse rests for as long as STUCK.
enum { BLOCK = 2 * LIGHT_RATE_HZ, STUCK = 220 };
// In samples. A shorter top could be a round peak. Corners are sought CORNER outside a top.
enum { SHORTEST_TOP = 10, SHORTEST_STAIR = 4, CORNER = 4 };

// Shares of the pulse's height. Resampling leaves ripple at the ends of a plateau; its middle has
// to be more level than noise would leave it, and the more so the shorter it may be.
static const float PLATEAU_RIPPLE = 0.01F;
static const double STUCK_RIPPLE = 0.002;
static const double TOP_RIPPLE = 0.0005;
static const double STAIR_RIPPLE = 0.0002;
// A corner drops by this share of the height, and by more than a few steps of the ADC.
static const float CORNER_DROP = 0.03F;
static const float CORNER_STEPS = 3.5F;
// Beyond a true rail lies only the resampler's ringing, which is under this share of the height.
static const float OVERSHOOT = 0.15F;

// Briefer clipping takes the top off a beat and leaves its upstroke to be timed.
static const double LONGEST_BRIEF_S = 0.5;
// Less flat top than this in a whole capture could be chance.
static const double FEWEST_TOPS_S = 0.3;
// The jump on to a rail, and its ringing, are no part of the pulse either.
static const double JUMP_S = 0.1;

typedef struct {
    const float *samples;
    size_t count;
    float height;   // of a typical block
    Extremes range; // of the whole capture
} Wave;

typedef enum { RUN_NATURAL, RUN_STAIR, RUN_FLAT_TOP, RUN_STUCK } RunKind;

static bool measure_wave(const FloatArray *samples, Wave *wave) {
    *wave = (Wave){samples->items, samples->count, 0, {INFINITY, -INFINITY}};
    float *heights = calloc(wave->count / BLOCK + 1, sizeof *heights);
    if (heights == NULL) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < wave->count; i += BLOCK) {
        Extremes range;
        frames_extremes(wave->samples + i, 1, size_min(BLOCK, wave->count - i), &range);
        heights[count] = range.high - range.low;
        count += heights[count] > 0 && isfinite(heights[count]);
        wave->range =
            (Extremes){fminf(wave->range.low, range.low), fmaxf(wave->range.high, range.high)};
    }
    wave->height = count > 0 ? (float)stats_median(heights, count) : 0;
    free(heights);
    return true;
}

static bool is_level(const Wave *wave, size_t first, size_t length, double ripple) {
    Extremes middle;
    frames_extremes(wave->samples + first + length / 4, 1, length - 2 * (length / 4), &middle);
    return middle.high - middle.low <= ripple * wave->height;
}

// The smallest change within a block of a sample: the ADC's step, unless the wave was resampled.
static float smallest_step(const Wave *wave, size_t near) {
    float smallest = INFINITY;
    size_t end = size_min(near + BLOCK, wave->count);
    for (size_t i = near - size_min(near, BLOCK) + 1; i < end; i++) {
        float step = fabsf(wave->samples[i] - wave->samples[i - 1]);
        smallest = step > 0 && step < smallest ? step : smallest;
    }
    return smallest;
}

// A natural plateau is entered gradually. A clipped one has a sharp corner at each end.
static RunKind classify_run(const Wave *wave, size_t first, size_t end) {
    size_t length = end - first;
    if (length >= STUCK && is_level(wave, first, length, STUCK_RIPPLE)) {
        return RUN_STUCK;
    }
    if (first < CORNER || end + CORNER > wave->count) {
        return RUN_NATURAL;
    }
    float level = wave->samples[first + length / 2];
    float before = wave->samples[first - CORNER] - level;
    float after = wave->samples[end + CORNER - 1] - level;
    if ((before > 0) != (after > 0)) {
        return is_level(wave, first, length, STAIR_RIPPLE) ? RUN_STAIR : RUN_NATURAL;
    }
    float beyond = before > 0 ? level - wave->range.low : wave->range.high - level;
    float drop = fabsf(before) < fabsf(after) ? fabsf(before) : fabsf(after);
    bool is_top = length >= SHORTEST_TOP && drop > CORNER_DROP * wave->height &&
                  beyond <= OVERSHOOT * fmaxf(wave->height, fabsf(before)) &&
                  is_level(wave, first, length, TOP_RIPPLE) &&
                  drop > CORNER_STEPS * smallest_step(wave, first);
    return is_top ? RUN_FLAT_TOP : RUN_NATURAL;
}

static Span span_of(const Light *light, size_t first, size_t end) {
    return (Span){light_time_s(light, (double)first), light_time_s(light, (double)end)};
}

// Adds every span of `more` to `spans`, in order.
static bool unite(SpanList *spans, const SpanList *more) {
    SpanList both = {0};
    bool has_memory = true;
    for (size_t a = 0, b = 0; has_memory && a + b < spans->count + more->count;) {
        bool is_a = b == more->count ||
                    (a < spans->count && spans->items[a].start_s < more->items[b].start_s);
        has_memory = spans_add(&both, is_a ? spans->items[a++] : more->items[b++], 0);
    }
    free(spans->items);
    *spans = both;
    return has_memory;
}

static bool find_flat(const Light *light, Led led, SpanList *flat) {
    Wave wave;
    SpanList tops = {0};
    size_t stairs = 0;
    bool has_memory = measure_wave(&light->led[led], &wave);
    float ripple = PLATEAU_RIPPLE * wave.height;
    for (size_t first = 0, end = 1; has_memory && first < wave.count; first = end++) {
        while (end < wave.count && fabsf(wave.samples[end] - wave.samples[first]) <= ripple) {
            end++;
        }
        RunKind kind = end - first < SHORTEST_STAIR ? RUN_NATURAL : classify_run(&wave, first, end);
        stairs += kind == RUN_STAIR ? end - first : 0;
        if (kind == RUN_STUCK || kind == RUN_FLAT_TOP) {
            has_memory =
                spans_add(kind == RUN_STUCK ? flat : &tops, span_of(light, first, end), JUMP_S);
        }
    }
    double tops_s = spans_total_s(&tops);
    // A wave of a few ADC steps has plateaus at every level, and not because it is clipped.
    has_memory = has_memory && (tops_s < FEWEST_TOPS_S || (double)stairs > tops_s * LIGHT_RATE_HZ ||
                                unite(flat, &tops));
    free(tops.items);
    return has_memory;
}

static bool find_gaps(const Light *light, Led led, SpanList *gaps) {
    const FloatArray *samples = &light->led[led];
    for (size_t first = 0; first < samples->count; first++) {
        size_t end = first;
        while (end < samples->count && !isfinite(samples->items[end])) {
            end++;
        }
        if (end > first && !spans_add(gaps, span_of(light, first, end), 0)) {
            return false;
        }
        first = end;
    }
    return true;
}

static bool add_led(const Light *light, Led led, bool is_needed, SampleFaults *faults) {
    SpanList gaps = {0};
    SpanList flat = {0};
    bool has_memory =
        find_gaps(light, led, &gaps) && (light->is_detected || find_flat(light, led, &flat));
    double lost_s = spans_total_s(&gaps) + spans_total_s(&flat);
    if (has_memory && (is_needed || 2 * lost_s * LIGHT_RATE_HZ < (double)light->led[led].count)) {
        has_memory = unite(&faults->gaps, &gaps) && unite(&faults->flat, &flat);
    }
    free(gaps.items);
    free(flat.items);
    return has_memory;
}

bool sample_faults_find(const Light *light, Led led, SampleFaults *faults) {
    *faults = (SampleFaults){0};
    for (size_t each = 0; each < light->led_count; each++) {
        if (!add_led(light, (Led)each, each == led, faults)) {
            return false;
        }
    }
    if (!unite(&faults->clipped, &faults->flat) || !unite(&faults->clipped, &light->clipped)) {
        return false;
    }
    for (size_t i = 0; i < faults->clipped.count; i++) {
        Span span = faults->clipped.items[i];
        if (span.end_s - span.start_s > LONGEST_BRIEF_S &&
            !spans_add(&faults->breaks, (Span){span.start_s - JUMP_S, span.end_s + JUMP_S}, 0)) {
            return false;
        }
    }
    return unite(&faults->breaks, &faults->gaps);
}

void sample_faults_free(SampleFaults *faults) {
    free(faults->gaps.items);
    free(faults->flat.items);
    free(faults->clipped.items);
    free(faults->breaks.items);
    *faults = (SampleFaults){0};
}
