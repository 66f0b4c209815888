#include "vitals/live/finger.h"

#include "dsp/stats.h"

#include <math.h>

// About the length of an upstroke.
enum {
    STROKE_SAMPLES = LIGHT_RATE_HZ / 10,
    BEND_SAMPLES = STROKE_SAMPLES / 2,
    BEATS_COMPARED = 8,
    JUDGED_PARTS = 3
};

// A beat is known this long after it happens.
static const double BEAT_DELAY_S = 0.7;
// The longest silence that still leaves time to tell of it within 3 s.
static const double LONGEST_SILENCE_S = 2;
// The newest part of that silence, which is clear of the moment at which the finger left.
static const double JUDGED_S = 1.5;
// A pulse does not shrink to this share from one beat to the next.
static const double FLAT_SHARE = 0.3;
// Neither a movement nor a breath-hold changes the light through a finger by this share.
static const double LEVEL_SHARE = 0.3;
// Noise gives 1.7 for its bends over its strokes, and a pulse or a movement about a third of that.
static const double NOISE_ROUGHNESS = 1;
// A movement makes strokes this many times a beat's, and may pause for this long.
static const double MOVEMENT_STROKES = 1.5, MOVEMENT_PAUSE_S = 5;
// Whatever goes on for this long without a rate is no finger. A movement is given longer.
static const double HOPELESS_S = 10, HOPELESS_MOVEMENT_S = 25;

static size_t sample_at(const Light *light, double time_s) {
    return (size_t)clamp(round((time_s - light->start_s) * LIGHT_RATE_HZ), 0,
                         (double)light->led[0].count);
}

static double steepest(const Light *light, Led led, double start_s, double end_s) {
    const float *samples = light->led[led].items;
    double most = 0;
    for (size_t i = sample_at(light, start_s) + STROKE_SAMPLES; i < sample_at(light, end_s); i++) {
        most = fmax(most, fabsf(samples[i] - samples[i - STROKE_SAMPLES]));
    }
    return most;
}

// Rough, and evenly so, which a quiet stretch around the click of a lamp's switch is not.
static bool is_noise(const Light *light, Led led, double start_s) {
    const float *samples = light->led[led].items;
    size_t first = size_max(sample_at(light, start_s), STROKE_SAMPLES);
    size_t end = light->led[0].count;
    double strokes = 0;
    double bends[JUDGED_PARTS] = {0};
    for (size_t i = first; i < end; i++) {
        float earlier = samples[i - BEND_SAMPLES] - samples[i - STROKE_SAMPLES];
        float later = samples[i] - samples[i - BEND_SAMPLES];
        strokes += fabsf(earlier + later);
        bends[(i - first) * JUDGED_PARTS / (end - first)] += fabsf(earlier - later);
    }
    double least = INFINITY;
    for (size_t part = 0; part < JUDGED_PARTS; part++) {
        least = fmin(least, bends[part]);
    }
    return JUDGED_PARTS * least > NOISE_ROUGHNESS * strokes;
}

// What a short gap leaves may lie between two beats, and look flat.
static bool is_partly_missing(const Light *light, Led led, double start_s) {
    size_t first = sample_at(light, start_s);
    size_t missing = 0;
    for (size_t i = first; i < light->led[0].count; i++) {
        missing += isnan(light->led[led].items[i]) != 0;
    }
    return missing > 0 && missing < light->led[0].count - first;
}

static void learn(FingerTraits *traits, const Light *light, const Vitals *vitals,
                  const Second *row) {
    const BeatList *beats = &vitals->pulse.beats;
    float strokes[BEATS_COMPARED];
    size_t count = 0;
    traits->led = vitals->pulse.clearest;
    for (size_t i = beats->count; i-- > 0 && count < BEATS_COMPARED;) {
        const Beat *beat = &beats->items[i];
        if (beat->good) {
            traits->beat_s = count == 0 ? beat->time_s : traits->beat_s;
            strokes[count++] =
                (float)steepest(light, traits->led, beat->time_s - 0.15, beat->time_s + 0.15);
        }
    }
    traits->stroke = stats_median(strokes, count);
    traits->rated_s = row->time_s;
    traits->period_s = 60 / row->hr_bpm;
    traits->level = isfinite(row->perfusion_pct) ? row->level[traits->led] : NAN;
}

// The share of the light from this time on that is far from the finger's level.
static double share_off_level(const FingerTraits *traits, const Light *light, Led led,
                              double start_s) {
    size_t first = sample_at(light, start_s);
    size_t count = 0;
    for (size_t i = first; i < light->led[0].count; i++) {
        double away = fabs(light->led[led].items[i] - traits->level);
        count += away > LEVEL_SHARE * fabs(traits->level);
    }
    return (double)count / (double)(light->led[0].count - first);
}

bool finger_fills(const FingerTraits *traits, const Light *light) {
    return share_off_level(traits, light, traits->led, light->start_s) == 0;
}

Sign finger_judge(FingerTraits *traits, const Light *light, const Vitals *vitals,
                  const Second *row) {
    double now_s = light_time_s(light, (double)light->led[0].count);
    if (row != NULL) {
        learn(traits, light, vitals, row);
    }
    Led led = light->led_count > 1 ? traits->led : LED_RED;
    double silent_s = now_s - traits->beat_s;
    double waited_s = fmax(LONGEST_SILENCE_S, 1.1 * traits->period_s);
    bool is_moving =
        steepest(light, led, now_s - MOVEMENT_PAUSE_S, now_s) > MOVEMENT_STROKES * traits->stroke;
    double patience_s = is_moving ? HOPELESS_MOVEMENT_S : HOPELESS_S;
    double off_level = share_off_level(traits, light, led, now_s - JUDGED_S);
    if (silent_s > waited_s && !is_partly_missing(light, led, now_s - waited_s) &&
        (off_level == 1 ||
         steepest(light, led, now_s - waited_s, now_s) < FLAT_SHARE * traits->stroke ||
         is_noise(light, led, now_s - JUDGED_S) || now_s - traits->rated_s > patience_s)) {
        return SIGN_GONE;
    }
    // A finger that leaves makes a stroke like a beat's.
    if (row == NULL || off_level > 0) {
        return SIGN_DISTURBED;
    }
    if (silent_s < traits->period_s + BEAT_DELAY_S) {
        return SIGN_PULSE;
    }
    return pulse_quality(&vitals->pulse, row->time_s, now_s) == QUALITY_GOOD ? SIGN_RHYTHM
                                                                             : SIGN_DISTURBED;
}
