#include "vitals/beats/reading.h"

#include "vitals/beats/heart_rate.h"
#include "vitals/beats/periodic_average.h"
#include "vitals/beats/presence.h"
#include "vitals/beats/template_match.h"
#include "vitals/beats/verdict.h"

#include <math.h>
#include <stdlib.h>

// Three beats need about this long at a resting rate.
enum { FEWEST_SAMPLES = 2 * LIGHT_RATE_HZ };
// An upstroke starts and ends where the slope is this share of its steepest.
static const float STROKE_EDGE = 0.05F;
// In samples of the slope: half of the slowest upstroke.
enum { STROKE_REACH = 15 };
// Steady movement bends every beat a little, and so passes for good company. Variability and R need
// a beat that is this like the typical one, or this clear.
static const double SHARP_LIKENESS = 0.97;
static const double SHARP_CLARITY = 0.8;
// Beside a bad stretch a beat keeps this much time to itself, which holds its upstroke.
static const double KEPT_S = 0.3;

// Chooses from the slope, and unless every stroke is then clear, once more with the echo's help.
static bool find_strokes(const Slope *slope, const Rhythm *rhythm, StrokeList *strokes) {
    if (!strokes_choose(slope->value, slope, rhythm, strokes) || !likeness_judge(slope, strokes)) {
        return false;
    }
    bool is_clear = true;
    for (size_t i = 0; i < strokes->count; i++) {
        is_clear = is_clear && strokes->items[i].clarity >= 1;
    }
    if (is_clear) {
        return true;
    }
    float *cleaned = calloc(slope->count, sizeof *cleaned);
    bool has_memory = cleaned != NULL && echo_clean(slope, rhythm, strokes, cleaned) &&
                      strokes_choose(cleaned, slope, rhythm, strokes) &&
                      likeness_judge(slope, strokes);
    free(cleaned);
    return has_memory;
}

// Walks from the steepest point to one end of the upstroke, but no further than half way to the
// neighbouring beat.
static double stroke_edge(const Slope *slope, const StrokeList *strokes, size_t index, int step) {
    const Stroke *stroke = &strokes->items[index];
    bool has_neighbour = step < 0 ? index > 0 : index + 1 < strokes->count;
    double room = has_neighbour ? fabs(stroke[step].at - stroke->at) / 2 - 1 : INFINITY;
    ptrdiff_t i = lrint(stroke->at + stroke->shift);
    float least = STROKE_EDGE * slope->value[i];
    do {
        i += step;
    } while (i > 0 && i + 1 < (ptrdiff_t)slope->count && slope->value[i] > least &&
             fabs((double)i - stroke->at) < fmin(room, STROKE_REACH));
    return (double)i;
}

static bool is_followed(const Stroke *stroke) {
    return stroke->verdict <= VERDICT_BLURRED;
}

static bool add_beat(const Slope *slope, const StrokeList *strokes, size_t index,
                     Reading *reading) {
    const Stroke *stroke = &strokes->items[index];
    double foot = stroke_edge(slope, strokes, index, -1);
    double peak = stroke_edge(slope, strokes, index, 1);
    Beat beat = {.time_s = slope_time_s(slope, stroke->at + stroke->shift),
                 .foot_s = slope_time_s(slope, foot),
                 .peak_s = slope_time_s(slope, peak),
                 .ibi_ms = NAN,
                 .ratio_r = NAN};
    BeatList *beats = &reading->pulse.beats;
    if (index > 0 && is_followed(stroke) && is_followed(stroke - 1) &&
        !slope_is_broken(slope, stroke[-1].at, stroke->at)) {
        double interval_s = beat.time_s - beats->items[beats->count - 1].time_s;
        beat.ibi_ms = interval_s <= LONGEST_INTERVAL_S ? 1000 * interval_s : NAN;
    }
    bool is_sharp = stroke->likeness > SHARP_LIKENESS || stroke->clarity > SHARP_CLARITY;
    beat.good = stroke->verdict == VERDICT_GOOD && is_sharp &&
                !slope_is_broken(slope, foot - 1, peak + 1) &&
                !spans_overlap(&reading->damage.clipped, beat.foot_s, beat.peak_s);
    if (beat.good && !isnan(beat.ibi_ms)) {
        reading->merit += beat.ibi_ms / 1000 * stroke->likeness;
    }
    return array_push(beats, beat);
}

// Adds what the breaks, which have their own names, leave of a span. Beside a break, a shorter
// piece may be only the wait for the next beat.
static bool add_unbroken(SpanList *spans, Span span, const SpanList *breaks, size_t *next_break) {
    double shortest_s = LONGEST_INTERVAL_S - 2 * KEPT_S;
    for (; *next_break < breaks->count; ++*next_break) {
        Span hole = breaks->items[*next_break];
        if (hole.start_s >= span.end_s) {
            break;
        }
        if (hole.start_s - span.start_s > shortest_s &&
            !spans_add(spans, (Span){span.start_s, hole.start_s}, 0)) {
            return false;
        }
        span.start_s = fmax(span.start_s, hole.end_s);
    }
    return span.end_s - span.start_s <= shortest_s || spans_add(spans, span, 0);
}

// The time between two strokes takes the worse of their verdicts.
static bool mark_stretches(const Slope *slope, const StrokeList *strokes, Span capture,
                           Reading *reading) {
    SpanList *bad = reading->pulse.bad;
    size_t next_break = 0;
    bool has_memory = true;
    for (size_t i = 0; has_memory && i <= strokes->count; i++) {
        const Stroke *from = i > 0 ? &strokes->items[i - 1] : NULL;
        const Stroke *to = i < strokes->count ? &strokes->items[i] : NULL;
        Span span = {from != NULL ? slope_time_s(slope, from->at) : capture.start_s,
                     to != NULL ? slope_time_s(slope, to->at) : capture.end_s};
        Verdict worse = from != NULL ? from->verdict : VERDICT_GOOD;
        worse = to != NULL && to->verdict > worse ? to->verdict : worse;
        double length_s = span.end_s - span.start_s;
        double kept_s = fmin(KEPT_S, length_s);
        Span lost = {span.start_s + (from != NULL && is_followed(from) ? kept_s : 0),
                     span.end_s - (to != NULL && is_followed(to) ? kept_s : 0)};
        if (length_s > LONGEST_INTERVAL_S) {
            has_memory =
                add_unbroken(&bad[QUALITY_NO_PULSE], lost, &reading->damage.breaks, &next_break);
        } else if (worse == VERDICT_ABSENT) {
            has_memory = spans_add(&bad[QUALITY_NO_PULSE], lost, 0);
        } else if (worse == VERDICT_MOTION) {
            has_memory = spans_add(&bad[QUALITY_MOTION], lost, 0);
        } else if (worse == VERDICT_BLURRED) {
            has_memory = spans_add(&reading->blurred, span, 0);
        }
    }
    return has_memory;
}

static bool find_beats(const Light *light, Span capture, Reading *reading) {
    Pulse *pulse = &reading->pulse;
    Slope slope = {0};
    Rhythm rhythm = {0};
    StrokeList strokes = {0};
    bool has_memory =
        slope_take(light, pulse->clearest, &reading->damage.breaks, pulse->polarity, &slope) &&
        rhythm_track(&slope, &rhythm) && find_strokes(&slope, &rhythm, &strokes) &&
        presence_decide(&slope, &rhythm, &strokes);
    if (has_memory) {
        pulse->polarity = slope.polarity;
        verdict_pass(&light->led[pulse->clearest], &slope, &rhythm, &strokes);
        has_memory = mark_stretches(&slope, &strokes, capture, reading);
    }
    for (size_t i = 0; has_memory && i < strokes.count; i++) {
        if (strokes.items[i].verdict != VERDICT_ABSENT) {
            has_memory = add_beat(&slope, &strokes, i, reading);
        }
    }
    slope_free(&slope);
    rhythm_free(&rhythm);
    free(strokes.items);
    return has_memory;
}

bool reading_take(const Light *light, Led led, Polarity polarity, Reading *reading) {
    *reading = (Reading){.pulse = {.polarity = polarity, .clearest = led}};
    Pulse *pulse = &reading->pulse;
    size_t count = light->led[led].count;
    Span capture = {light->start_s, light_time_s(light, (double)count)};
    if (!damage_find(light, led, &reading->damage) ||
        (count >= FEWEST_SAMPLES && !find_beats(light, capture, reading)) ||
        !heart_rate_measure(pulse, capture)) {
        return false;
    }
    pulse->polarity = pulse->polarity == POLARITY_AUTO ? POLARITY_DOWN : pulse->polarity;
    if (!isnan(pulse->heart_rate_bpm)) {
        reading->merit = (reading->merit + spans_total_s(&reading->blurred) / 2) /
                         (capture.end_s - capture.start_s);
        return true;
    }
    pulse->beats.count = pulse->bad[QUALITY_MOTION].count = pulse->bad[QUALITY_NO_PULSE].count = 0;
    reading->blurred.count = 0;
    reading->merit = 0;
    return spans_add(&pulse->bad[QUALITY_NO_PULSE], capture, 0);
}

void reading_free(Reading *reading) {
    pulse_free(&reading->pulse);
    damage_free(&reading->damage);
    free(reading->blurred.items);
    *reading = (Reading){0};
}
