#include "frontend/pulse_columns.h"

#include "dsp/frames.h"
#include "dsp/resampler.h"
#include "vitals/beats/pulse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Of the middle of the capture: long enough to tell a pulse from noise, and soon read.
static const double TRIAL_S = 40;
enum { MOST_TRIED = 32, BLOCK = 1024 };

typedef struct {
    size_t channel_count, count;
    size_t channels[MOST_TRIED];
    Resampler *resampler;
    FloatArray waves[MOST_TRIED];
} Trial;

static bool take_frames(void *context, const float *frames, size_t count, Error *error) {
    Trial *trial = context;
    float samples[MOST_TRIED][BLOCK];
    const float *signals[MOST_TRIED];
    for (size_t i = 0; i < trial->count; i++) {
        frames_take_channel(frames, trial->channel_count, trial->channels[i], count, samples[i]);
        signals[i] = samples[i];
    }
    return resampler_process(trial->resampler, signals, count, trial->waves) || fail_memory(error);
}

static bool read_trial(Trial *trial, const Part *whole, Error *error) {
    double rate_hz = whole->source->info.rate_hz;
    Part part = *whole;
    part.count = (int64_t)fmin((double)whole->count, TRIAL_S * rate_hz);
    part.first += (whole->count - part.count) / 2;
    ResamplerDesign design = resampler_plain(rate_hz, LIGHT_RATE_HZ, trial->count);
    trial->resampler = resampler_create(&design);
    return (trial->resampler != NULL || fail_memory(error)) &&
           part_read(&part, BLOCK, take_frames, trial, (Progress){0}, error);
}

static void free_trial(Trial *trial) {
    resampler_destroy(trial->resampler);
    for (size_t i = 0; i < trial->count; i++) {
        free(trial->waves[i].items);
    }
}

// An unused LED is logged as zeros, or not at all.
static bool is_unused(const FloatArray *wave) {
    Extremes extremes;
    frames_extremes(wave->items, 1, wave->count, &extremes);
    return extremes.low > extremes.high || (extremes.low == 0 && extremes.high == 0);
}

static bool drop_unused(const Part *part, PulseColumns *chosen, Error *error) {
    Trial trial = {part->source->info.channel_count, LED_COUNT,
                   .channels = {chosen->channel[LED_RED], chosen->channel[LED_IR]}};
    bool is_ok = read_trial(&trial, part, error);
    if (is_ok && is_unused(&trial.waves[LED_RED]) != is_unused(&trial.waves[LED_IR])) {
        chosen->channel[0] = chosen->channel[is_unused(&trial.waves[LED_RED]) ? LED_IR : LED_RED];
        chosen->count = 1;
    }
    free_trial(&trial);
    return is_ok;
}

// The share of the wave that holds a pulse, in percent.
static bool score_pulse(const FloatArray *wave, double rate_hz, double *score, Error *error) {
    Light light = {.led_count = 1, .led = {*wave}, .source_rate_hz = rate_hz};
    Pulse pulse = {0};
    Warnings unheard = {.count = 0};
    if (!pulse_find(&light, POLARITY_AUTO, &pulse, &unheard, error)) {
        return false;
    }
    *score = isfinite(pulse.heart_rate_bpm) ? pulse.usable_pct : 0;
    pulse_free(&pulse);
    return true;
}

// Raw light is positive, and its pulse a small part of it; a filtered copy or an ECG is neither.
static bool is_raw_light(const FloatArray *wave) {
    Extremes extremes;
    frames_extremes(wave->items, 1, wave->count, &extremes);
    return extremes.low > 0.3F * extremes.high;
}

static bool is_pair(const FloatArray *first, const FloatArray *second) {
    return is_raw_light(first) && is_raw_light(second) &&
           memcmp(first->items, second->items, first->count * sizeof *first->items) != 0;
}

static void choose_by_score(const SourceInfo *info, const Trial *trial, const double *scores,
                            PulseColumns *chosen, Warnings *warnings) {
    size_t best = 0;
    for (size_t i = 1; i < trial->count; i++) {
        best = scores[i] > scores[best] ? i : best;
    }
    size_t rivals[MOST_TRIED] = {0};
    size_t count = 0;
    for (size_t i = 0; i < trial->count; i++) {
        if (scores[i] > 0.5 * scores[best]) {
            rivals[count++] = i;
        }
    }
    *chosen = (PulseColumns){1, {best}, scores[best] > 0};
    if (count == 2 && is_pair(&trial->waves[rivals[0]], &trial->waves[rivals[1]])) {
        *chosen = (PulseColumns){2, {rivals[0], rivals[1]}, true};
    } else if (count > 1) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "%zu columns beat, and '%s' was taken for the pulse: choose with --ppg, or "
                     "with --red and --ir",
                     count, info->channels[best].name);
    }
}

static bool choose_by_pulse(const SourceInfo *info, const Part *part, PulseColumns *chosen,
                            Warnings *warnings, Error *error) {
    Trial trial = {info->channel_count, .count = size_min(info->channel_count, MOST_TRIED)};
    for (size_t i = 0; i < trial.count; i++) {
        trial.channels[i] = i;
    }
    double scores[MOST_TRIED] = {0};
    bool is_ok = read_trial(&trial, part, error);
    for (size_t i = 0; is_ok && i < trial.count; i++) {
        is_ok = score_pulse(&trial.waves[i], info->rate_hz, &scores[i], error);
    }
    if (is_ok) {
        choose_by_score(info, &trial, scores, chosen, warnings);
    }
    free_trial(&trial);
    return is_ok;
}

bool pulse_columns_choose(const SourceInfo *info, const Columns *columns, const Part *part,
                          PulseColumns *chosen, Warnings *warnings, Error *error) {
    size_t red = columns->led[LED_RED];
    size_t ir = columns->led[LED_IR];
    size_t only = size_min(size_min(red, ir), columns->pulse);
    if (red != NO_CHANNEL && ir != NO_CHANNEL) {
        *chosen = (PulseColumns){2, {red, ir}, true};
        if (red == ir) {
            return fail_usage(error, "--red and --ir name the same column of a plain pulse wave: "
                                     "name two, or give --ppg");
        }
        return columns->is_chosen || part->source == NULL || drop_unused(part, chosen, error);
    }
    if (only != NO_CHANNEL) {
        *chosen = (PulseColumns){1, {only}, true};
        return true;
    }
    // A live source cannot be tried out first.
    *chosen = (PulseColumns){info->channel_count == 2 ? 2 : 1, {0, 1}, false};
    if (part->source != NULL && !choose_by_pulse(info, part, chosen, warnings, error)) {
        return false;
    }
    if (chosen->count == 2) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "no column is named red or IR, so '%s' was taken for red and '%s' for IR: "
                     "settle it with --red and --ir",
                     info->channels[chosen->channel[LED_RED]].name,
                     info->channels[chosen->channel[LED_IR]].name);
    }
    return true;
}
