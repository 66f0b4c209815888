#include "vitals/live/sliding.h"

#include "dsp/stats.h"
#include "vitals/live/finger.h"
#include "vitals/live/history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    // The breathing rate needs 32 s.
    WINDOW_LENGTH = 36 * LIGHT_RATE_HZ,
    STEP_LENGTH = LIGHT_RATE_HZ / 4,
    // While all is well, every so many steps are enough.
    STEPS_WHEN_STEADY = 2,
    WAVE_LEAD_IN = 4 * LIGHT_RATE_HZ,
};

// A new finger is looked for in the newest light alone: briefly, for longer if it beats slowly, and
// for longer still if it is hard to read.
static const double SEARCH_S[] = {3.5, 4.25, 6.5, 16};
// So few beats can mislead, so two searches in a row must agree on the rate to within this share.
static const double AGREEMENT = 0.04;
// A rhythm without good beats may be the hand's. It only carries on a rate to within this share.
static const double RHYTHM_SHARE = 0.1;
// A rate that jumps is believed after this long, and one after a movement after this much calm.
static const double JUMP_S = 1.5, CALM_S = 4.5;
// A loss is noticed this long after the last beat.
static const double LOSS_DELAY_S = 2;
// Until then, no pulse is no news.
static const double PATIENCE_S = 7;
// The row this far back has the whole of its 8 s, and they are the newest.
static const double ROW_AGE_S = 3.5;
// A rate stands for 8 s, so it may bridge a brief movement, but no more.
static const double HELD_S = 4;

struct Sliding {
    VitalsOptions options;
    Light kind;
    Led only;
    float window[LED_COUNT][WINDOW_LENGTH + STEP_LENGTH];
    size_t count, total; // samples in the window, and ever
    double found_s;      // where the present finger's signal starts
    double rated_s;      // when it last gave a rate
    double lost_s;       // when it was last given up
    double guess_bpm;    // what the last search found
    History history;
    Polarity polarity;
    Led clearest;
    FingerTraits traits;
    SlidingNow now;
};

Sliding *sliding_create(const Light *kind, const VitalsOptions *options) {
    Sliding *sliding = calloc(1, sizeof *sliding);
    if (sliding != NULL) {
        sliding->options = *options;
        sliding->kind = *kind;
        sliding->only = LED_COUNT;
        sliding->polarity = options->polarity == POLARITY_UP ? POLARITY_UP : POLARITY_DOWN;
        sliding->now.second = second_unknown();
    }
    return sliding;
}

static double end_s(const Sliding *sliding) {
    return light_time_s(&sliding->kind, (double)sliding->total);
}

// The newest light, which stays the window's.
static Light newest(Sliding *sliding, double length_s) {
    size_t count = size_min(sliding->count, (size_t)lround(length_s * LIGHT_RATE_HZ));
    Light light = sliding->kind;
    light.start_s = light_time_s(&sliding->kind, (double)(sliding->total - count));
    // The noise where an LED should be would give an R that means nothing.
    light.led_count = sliding->only == LED_COUNT ? light.led_count : 1;
    for (size_t led = 0; led < light.led_count; led++) {
        float *window = sliding->window[sliding->only == LED_COUNT ? led : sliding->only];
        light.led[led] = (FloatArray){window + sliding->count - count, count, count};
    }
    return light;
}

// The row that the newest light gives, or the nearest later one with a rate. NULL if there is none.
static const Second *newest_row(const Series *series, double now_s) {
    for (size_t i = 0; i < series->count; i++) {
        const Second *row = &series->items[i];
        if (row->time_s > now_s - ROW_AGE_S - 0.5 && isfinite(row->hr_bpm) &&
            row->quality == QUALITY_GOOD) {
            return row;
        }
    }
    return NULL;
}

static bool take_row(Sliding *sliding, const Vitals *vitals, const Second *row) {
    SlidingNow *now = &sliding->now;
    History *history = &sliding->history;
    if (!history_take(history, vitals, &sliding->options, vitals->led_count, row->time_s,
                      now->finger != FINGER_PRESENT)) {
        return false;
    }
    const Second *newest = &history->seconds[history->count - 1];
    now->finger = FINGER_PRESENT;
    now->second = *row;
    now->second.resp_brpm = vitals->respiration_brpm;
    now->second.trend_pct = newest->trend_pct;
    now->second.spo2_change_pct = newest->spo2_change_pct;
    now->second.spo2_pct = history->swap == SWAP_SEEN ? NAN : row->spo2_pct;
    now->fall = history->is_in_dip ? fmax(history->dip.depth_pct, history->dip.spo2_fall_pct) : 0;
    now->oxygen = vitals->oxygen;
    now->oxygen.swap = history->swap;
    now->rests_on_pulse = history_rests_on_pulse(history);
    sliding->rated_s = end_s(sliding);
    sliding->polarity = vitals->pulse.polarity;
    sliding->clearest = vitals->pulse.clearest;
    return true;
}

typedef struct {
    Vitals vitals;
    const Second *row;
    Sign sign;
} Look;

// Analyses this much of the newest light. Free the vitals afterwards.
static bool look_back(Sliding *sliding, double length_s, Look *look, Error *error) {
    double now_s = end_s(sliding);
    Light light = newest(sliding, length_s);
    if (!vitals_analyze(&light, &sliding->options, &look->vitals, error)) {
        return false;
    }
    look->row = newest_row(&look->vitals.series, now_s);
    look->sign = finger_judge(&sliding->traits, &light, &look->vitals, look->row);
    Quality quality = pulse_quality(&look->vitals.pulse, now_s - 1, now_s);
    sliding->now.second.quality = quality != QUALITY_GOOD ? quality : QUALITY_MOTION;
    sliding->now.spo2_calibrated = look->vitals.spo2_calibrated;
    return true;
}

// The first and last strokes of a movement pass for beats until what follows shows them up.
static bool is_credible(const Sliding *sliding, const Look *look) {
    if (look->sign != SIGN_PULSE && look->sign != SIGN_RHYTHM) {
        return false;
    }
    double now_s = end_s(sliding);
    double change = fabs(look->row->hr_bpm / sliding->now.second.hr_bpm - 1);
    if (isnan(change)) {
        return look->sign == SIGN_PULSE &&
               pulse_quality(&look->vitals.pulse, now_s - CALM_S, now_s) == QUALITY_GOOD;
    }
    return change < AGREEMENT || (now_s - sliding->rated_s > JUMP_S &&
                                  (look->sign == SIGN_PULSE || change < RHYTHM_SHARE));
}

static bool follow(Sliding *sliding, Error *error) {
    Look look;
    if (!look_back(sliding, end_s(sliding) - sliding->found_s, &look, error)) {
        return false;
    }
    bool is_done = true;
    if (is_credible(sliding, &look)) {
        is_done = take_row(sliding, &look.vitals, look.row);
    } else if (look.sign == SIGN_GONE) {
        sliding->now.finger = FINGER_ABSENT;
        sliding->lost_s = end_s(sliding);
    }
    vitals_free(&look.vitals);
    return is_done || fail_memory(error);
}

static bool search(Sliding *sliding, Error *error) {
    double now_s = end_s(sliding);
    double earlier_bpm = sliding->guess_bpm;
    sliding->guess_bpm = 0;
    // What came before the loss must not bring the old finger back.
    double longest_s = fmin(now_s - sliding->kind.start_s, now_s - sliding->lost_s + LOSS_DELAY_S);
    // The end of a movement passes for a beat, which a brief look gives too much weight.
    bool is_recovering = sliding->now.finger == FINGER_PRESENT;
    for (size_t i = is_recovering ? COUNT_OF(SEARCH_S) - 1 : 0;
         i < COUNT_OF(SEARCH_S) && sliding->guess_bpm == 0 &&
         longest_s > (i > 0 ? SEARCH_S[i - 1] : SEARCH_S[0] - 0.01);
         i++) {
        double length_s = fmin(SEARCH_S[i], longest_s);
        Look look;
        if (!look_back(sliding, length_s, &look, error)) {
            return false;
        }
        Light light = newest(sliding, length_s);
        bool is_found =
            look.sign == SIGN_PULSE &&
            (is_recovering ? is_credible(sliding, &look) : finger_fills(&sliding->traits, &light));
        sliding->guess_bpm = is_found ? look.row->hr_bpm : 0;
        bool is_done = true;
        if (fabs(sliding->guess_bpm - earlier_bpm) < AGREEMENT * earlier_bpm) {
            is_done = take_row(sliding, &look.vitals, look.row);
            sliding->found_s = now_s - length_s;
        }
        vitals_free(&look.vitals);
        if (!is_done) {
            return fail_memory(error);
        }
    }
    return true;
}

static bool update(Sliding *sliding, Error *error) {
    double now_s = end_s(sliding);
    SlidingNow *now = &sliding->now;
    if (now->finger == FINGER_PRESENT && !follow(sliding, error)) {
        return false;
    }
    if (now->finger == FINGER_PRESENT && now_s - sliding->rated_s < HELD_S) {
        sliding->guess_bpm = 0;
        return true;
    }
    if (!search(sliding, error)) {
        return false;
    }
    if (now->finger == FINGER_AWAITED && now_s - sliding->kind.start_s > PATIENCE_S) {
        now->finger = FINGER_ABSENT;
    }
    if (sliding->rated_s < now_s) {
        Quality quality = now->second.quality;
        now->second = second_unknown();
        if (now->finger == FINGER_PRESENT || quality > QUALITY_NO_PULSE) {
            now->second.quality = quality;
        }
        now->oxygen = (OxygenFacts){0};
    }
    return true;
}

bool sliding_add(Sliding *sliding, const SlidingInput *input, Error *error) {
    sliding->only = input->only;
    sliding->kind.clipped = *input->clipped;
    for (size_t done = 0; done < input->count;) {
        size_t part = size_min(input->count - done, STEP_LENGTH - sliding->total % STEP_LENGTH);
        size_t dropped = sliding->count == COUNT_OF(sliding->window[0]) ? STEP_LENGTH : 0;
        sliding->count -= dropped;
        for (size_t led = 0; led < sliding->kind.led_count; led++) {
            float *window = sliding->window[led];
            memmove(window, window + dropped, sliding->count * sizeof *window);
            memcpy(window + sliding->count, input->led[led] + done, part * sizeof *window);
        }
        sliding->count += part;
        sliding->total += part;
        done += part;
        bool is_steady = sliding->now.second.quality == QUALITY_GOOD;
        if (sliding->total % (size_t)(STEP_LENGTH * (is_steady ? STEPS_WHEN_STEADY : 1)) == 0 &&
            !update(sliding, error)) {
            return false;
        }
    }
    return true;
}

const SlidingNow *sliding_now(const Sliding *sliding) {
    return &sliding->now;
}

void sliding_wave(Sliding *sliding, ShownWave *wave) {
    float filtered[SLIDING_WAVE_LENGTH + WAVE_LEAD_IN];
    Light light = newest(sliding, (double)(SLIDING_WAVE_LENGTH + WAVE_LEAD_IN) / LIGHT_RATE_HZ);
    size_t count = light.led[0].count;
    light.clipped = (SpanList){0}; // borrowed only while light is added
    Led led = light.led_count > 1 ? sliding->clearest : LED_RED;
    vitals_shown_wave(&light, led, &sliding->options, filtered);
    for (size_t back = 1; back <= SLIDING_WAVE_LENGTH; back++) {
        wave->values[SLIDING_WAVE_LENGTH - back] = back <= count ? filtered[count - back] : NAN;
    }
    wave->end = sliding->total;
    wave->led = sliding->only != LED_COUNT ? sliding->only : led;
    wave->polarity = sliding->polarity;
}

void sliding_zero_trend(Sliding *sliding) {
    sliding->history.count = 0;
    sliding->history.base_sum = sliding->history.base_count = 0;
    sliding->now.second.trend_pct = sliding->now.second.spo2_change_pct = NAN;
    sliding->now.fall = 0;
}

void sliding_destroy(Sliding *sliding) {
    free(sliding);
}
