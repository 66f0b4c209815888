#include "vitals/beats/detector.h"

#include "vitals/beats/classifier.h"
#include "vitals/beats/heart_rate.h"
#include "vitals/beats/peak_picking.h"
#include "vitals/beats/periodic_average.h"
#include "vitals/beats/pulse_or_noise.h"
#include "vitals/beats/rival_rhythms.h"
#include "vitals/beats/template_match.h"
#include "vitals/beats/weak_beats.h"

#include <math.h>
#include <stdlib.h>

// Three beats need about this long at a resting rate.
enum { FEWEST_SAMPLES = 2 * LIGHT_RATE_HZ };
// An upstroke starts and ends where the slope is this share of its steepest.
static const float STROKE_EDGE = 0.05F;
// In samples of the slope: half of the slowest upstroke.
enum { STROKE_REACH = 15 };
// Steady movement distorts all beats alike, so they still match their neighbours. Variability and R
// need a beat with this likeness to the template, or SHARP_CLARITY.
static const double SHARP_LIKENESS = 0.97;
// A bad stretch stops this far short of a tracked beat, which leaves room for its upstroke.
static const double KEPT_S = 0.3;

// Picks peaks of the slope and, unless all are clear, picks again from its periodic average.
static bool find_strokes(const Slope *slope, const Rhythm *rhythm, UpstrokeList *strokes) {
    if (!peak_picking_run(slope->value, slope, rhythm, strokes) ||
        !template_match(slope, strokes)) {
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
    bool has_memory = cleaned != NULL && periodic_average(slope, rhythm, strokes, cleaned) &&
                      peak_picking_run(cleaned, slope, rhythm, strokes) &&
                      template_match(slope, strokes);
    free(cleaned);
    return has_memory;
}

// Walks from the steepest point to one end of the upstroke, at most half way to the next beat.
static double stroke_edge(const Slope *slope, const UpstrokeList *strokes, size_t index, int step) {
    const Upstroke *stroke = &strokes->items[index];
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

static bool add_beat(const Slope *slope, const UpstrokeList *strokes, size_t index,
                     Detection *found) {
    const Upstroke *stroke = &strokes->items[index];
    double foot = stroke_edge(slope, strokes, index, -1);
    double peak = stroke_edge(slope, strokes, index, 1);
    Beat beat = {.time_s = slope_time_s(slope, stroke->at + stroke->shift),
                 .foot_s = slope_time_s(slope, foot),
                 .peak_s = slope_time_s(slope, peak),
                 .ibi_ms = NAN,
                 .ratio_r = NAN};
    BeatList *beats = &found->pulse.beats;
    if (index > 0 && is_followed(stroke) && is_followed(stroke - 1) &&
        !slope_is_broken(slope, stroke[-1].at, stroke->at)) {
        double interval_s = beat.time_s - beats->items[beats->count - 1].time_s;
        beat.ibi_ms = interval_s <= LONGEST_INTERVAL_S ? 1000 * interval_s : NAN;
    }
    bool is_sharp = stroke->likeness > SHARP_LIKENESS || stroke->clarity > SHARP_CLARITY;
    beat.good = stroke->label == LABEL_GOOD && is_sharp &&
                !slope_is_broken(slope, foot - 1, peak + 1) &&
                !spans_overlap(&found->faults.clipped, beat.foot_s, beat.peak_s);
    if (beat.good && !isnan(beat.ibi_ms)) {
        found->merit += beat.ibi_ms / 1000 * stroke->likeness;
    }
    return array_push(beats, beat);
}

// Adds the parts of a span outside the breaks, which are reported as gaps or clipping. A part that
// is too short may be only the wait for the next beat, and is left out.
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

// The time between two upstrokes takes the worse of their labels.
static bool mark_stretches(const Slope *slope, const UpstrokeList *strokes, Span capture,
                           Detection *found) {
    SpanList *bad = found->pulse.bad;
    size_t next_break = 0;
    bool has_memory = true;
    for (size_t i = 0; has_memory && i <= strokes->count; i++) {
        const Upstroke *from = i > 0 ? &strokes->items[i - 1] : NULL;
        const Upstroke *to = i < strokes->count ? &strokes->items[i] : NULL;
        Span span = {from != NULL ? slope_time_s(slope, from->at) : capture.start_s,
                     to != NULL ? slope_time_s(slope, to->at) : capture.end_s};
        BeatLabel worse = from != NULL ? from->label : LABEL_GOOD;
        worse = to != NULL && to->label > worse ? to->label : worse;
        double length_s = span.end_s - span.start_s;
        double kept_s = fmin(KEPT_S, length_s);
        Span lost = {span.start_s + (from != NULL && is_followed(from) ? kept_s : 0),
                     span.end_s - (to != NULL && is_followed(to) ? kept_s : 0)};
        if (length_s > LONGEST_INTERVAL_S) {
            has_memory =
                add_unbroken(&bad[QUALITY_NO_PULSE], lost, &found->faults.breaks, &next_break);
        } else if (worse == LABEL_ABSENT) {
            has_memory = spans_add(&bad[QUALITY_NO_PULSE], lost, 0);
        } else if (worse == LABEL_MOTION) {
            has_memory = spans_add(&bad[QUALITY_MOTION], lost, 0);
        } else if (worse == LABEL_BLURRED) {
            has_memory = spans_add(&found->pulse.blurred, span, 0);
        }
    }
    return has_memory;
}

static bool find_beats(const Light *light, Span capture, const Pulse *other, Detection *found) {
    Pulse *pulse = &found->pulse;
    Slope slope = {0};
    Rhythm rhythm = {0};
    UpstrokeList strokes = {0};
    bool has_memory =
        slope_take(light, pulse->clearest, &found->faults.breaks, pulse->polarity, &slope) &&
        rate_tracker_run(&slope, &rhythm) && find_strokes(&slope, &rhythm, &strokes) &&
        pulse_or_noise_decide(&slope, &rhythm, &strokes);
    if (has_memory) {
        pulse->polarity = slope.polarity;
        classifier_run(&light->led[pulse->clearest], &slope, &rhythm, &strokes);
        has_memory = rival_rhythms_mark(&slope, &rhythm, other, &strokes, &pulse->ambiguous) &&
                     weak_beats_insert(&slope, &strokes) &&
                     mark_stretches(&slope, &strokes, capture, found);
    }
    for (size_t i = 0; has_memory && i < strokes.count; i++) {
        if (strokes.items[i].label != LABEL_ABSENT) {
            has_memory = add_beat(&slope, &strokes, i, found);
        }
    }
    slope_free(&slope);
    rhythm_free(&rhythm);
    free(strokes.items);
    return has_memory;
}

bool detector_run(const Light *light, Led led, Polarity polarity, const Pulse *other,
                  Detection *found) {
    *found = (Detection){.pulse = {.polarity = polarity, .clearest = led}};
    Pulse *pulse = &found->pulse;
    size_t count = light->led[led].count;
    Span capture = {light->start_s, light_time_s(light, (double)count)};
    if (!sample_faults_find(light, led, &found->faults) ||
        (count >= FEWEST_SAMPLES && !find_beats(light, capture, other, found)) ||
        !heart_rate_measure(pulse, capture)) {
        return false;
    }
    pulse->polarity = pulse->polarity == POLARITY_AUTO ? POLARITY_DOWN : pulse->polarity;
    double beats_bpm = 60 * (double)pulse->beats.count / (capture.end_s - capture.start_s);
    bool is_withheld = pulse->ambiguous.count + pulse->irregular.count > 0;
    if (!isnan(pulse->heart_rate_bpm) || (is_withheld && beats_bpm < FASTEST_BPM)) {
        found->merit = (found->merit + spans_total_s(&found->pulse.blurred) / 2) /
                       (capture.end_s - capture.start_s);
        return true;
    }
    pulse->beats.count = pulse->bad[QUALITY_MOTION].count = pulse->bad[QUALITY_NO_PULSE].count = 0;
    pulse->blurred.count = pulse->irregular.count = 0;
    found->merit = 0;
    return spans_add(&pulse->bad[QUALITY_NO_PULSE], capture, 0);
}

void detection_free(Detection *found) {
    pulse_free(&found->pulse);
    sample_faults_free(&found->faults);
    *found = (Detection){0};
}
