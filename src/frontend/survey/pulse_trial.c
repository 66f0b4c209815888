#include "frontend/survey/pulse_trial.h"

#include "dsp/frames.h"
#include "dsp/poles.h"
#include "dsp/resampler.h"
#include "dsp/stats.h"
#include "vitals/beats/pulse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Long enough to tell a pulse from noise, and quick to read.
static const double TRIAL_S = 40;
// Raw light stays above this share of its highest value, since the pulse is a small part of it.
static const float RAW_LIGHT_LEAST_SHARE = 0.3F;
// A pulse's steps at 100 Hz are a fifth of its deviation or less, and those of noise over a half.
static const double SMOOTH_STEP_SHARE = 0.3;
// In samples: one beat, and enough to be sure of a pulse.
enum { SHORTEST_WAVE = LIGHT_RATE_HZ, AMPLE_WAVE = 6 * LIGHT_RATE_HZ };
enum { BLOCK = 1024 };

typedef struct {
    size_t channel_count;
    const ColumnTrial *tried;
    Resampler *resampler;
    FloatArray waves[MOST_TRIED];
} PlainReader;

typedef struct {
    Lockin *lockin;
    FloatArray xy[2 * LED_COUNT];
} LineReader;

static bool read_middle(const Part *whole, PartReader *take, void *reader, Error *error) {
    Part part = *whole;
    part.count = (int64_t)fmin((double)whole->count, TRIAL_S * whole->source->info.rate_hz);
    part.first += (whole->count - part.count) / 2;
    return part_read(&part, BLOCK, take, reader, (Progress){0}, error);
}

static bool measure_pulse(const Light *light, double *pulse_pct, Error *error) {
    Pulse pulse = {0};
    if (!pulse_find(light, POLARITY_AUTO, &pulse, error)) {
        return false;
    }
    *pulse_pct = isfinite(pulse.heart_rate_bpm) ? pulse.usable_pct : 0;
    pulse_free(&pulse);
    return true;
}

static bool resample_frames(void *context, const float *frames, size_t count, Error *error) {
    PlainReader *reader = context;
    float samples[MOST_TRIED][BLOCK];
    const float *signals[MOST_TRIED];
    for (size_t i = 0; i < reader->tried->count; i++) {
        frames_take_channel(frames, reader->channel_count, reader->tried->items[i].channel, count,
                            samples[i]);
        signals[i] = samples[i];
    }
    return resampler_process(reader->resampler, signals, count, reader->waves) ||
           fail_memory(error);
}

static bool is_smooth(const FloatArray *wave) {
    double steps = 0;
    for (size_t i = 1; i < wave->count; i++) {
        steps += pow(wave->items[i] - wave->items[i - 1], 2);
    }
    return sqrt(steps / (double)wave->count) <
           SMOOTH_STEP_SHARE * stats_deviation(wave->items, wave->count);
}

static void measure_levels(TriedColumn *column, const FloatArray *waves, size_t index) {
    const FloatArray *wave = &waves[index];
    Extremes extremes;
    frames_extremes(wave->items, 1, wave->count, &extremes);
    column->is_unused = extremes.low > extremes.high || (extremes.low == 0 && extremes.high == 0);
    column->is_raw_light = extremes.low > RAW_LIGHT_LEAST_SHARE * extremes.high;
    column->is_brief_wave =
        wave->count >= SHORTEST_WAVE && wave->count < AMPLE_WAVE && is_smooth(wave);
    while (wave->count > 0 &&
           memcmp(waves[column->same_as].items, wave->items, wave->count * sizeof(float)) != 0) {
        column->same_as++;
    }
}

bool pulse_trial_of_columns(ColumnTrial *tried, const Columns *columns, bool scores_named,
                            const Part *part, Error *error) {
    const SourceInfo *info = &part->source->info;
    size_t named[LED_COUNT];
    size_t named_count = columns_named(columns, named);
    if (!scores_named && (named_count == 1 || columns->is_chosen)) {
        return true;
    }
    tried->count = named_count > 0 ? named_count : size_min(info->channel_count, MOST_TRIED);
    for (size_t i = 0; i < tried->count; i++) {
        tried->items[i] = (TriedColumn){.channel = named_count > 0 ? named[i] : i};
    }
    ResamplerDesign design = resampler_plain(info->rate_hz, LIGHT_RATE_HZ, tried->count);
    PlainReader reader = {info->channel_count, tried, .resampler = resampler_create(&design)};
    bool is_ok = reader.resampler != NULL ? read_middle(part, resample_frames, &reader, error)
                                          : fail_memory(error);
    for (size_t i = 0; is_ok && i < tried->count; i++) {
        Light light = {.led_count = 1, .led = {reader.waves[i]}, .source_rate_hz = info->rate_hz};
        measure_levels(&tried->items[i], reader.waves, i);
        is_ok = (named_count > 0 && !scores_named) ||
                measure_pulse(&light, &tried->items[i].pulse_pct, error);
    }
    resampler_destroy(reader.resampler);
    for (size_t i = 0; i < COUNT_OF(reader.waves); i++) {
        free(reader.waves[i].items);
    }
    return is_ok;
}

static bool demodulate_frames(void *context, const float *frames, size_t count, Error *error) {
    LineReader *reader = context;
    return lockin_process(reader->lockin, frames, count, reader->xy) || fail_memory(error);
}

bool pulse_trial_of_lines(double *pulse_pct, const CarrierSurvey *carriers, const Part *part,
                          Error *error) {
    const SourceInfo *info = &part->source->info;
    LockinDesign design = {info->rate_hz, info->channel_count, .harmonic = 1,
                           .order = POLES_DEFAULT_ORDER, .tau_s = POLES_DEFAULT_TAU_S};
    for (Led led = 0; led < LED_COUNT; led++) {
        const Sighting *line = &carriers->sightings[led];
        if (line->frequency_hz > 0) {
            design.carriers_hz[design.led_count] = line->frequency_hz;
            design.guide_channel[design.led_count] = line->channel;
            design.lanes[design.lane_count++] = (Lane){(Led)design.led_count++, line->channel};
        }
    }
    LineReader reader = {.lockin = lockin_create(&design)};
    bool is_ok = reader.lockin != NULL
                     ? read_middle(part, demodulate_frames, &reader, error) &&
                           (lockin_finish(reader.lockin, reader.xy) || fail_memory(error))
                     : fail_memory(error);
    Light light = {
        .led_count = design.led_count, .source_rate_hz = info->rate_hz, .is_detected = true};
    for (size_t led = 0; is_ok && led < light.led_count; led++) {
        FloatArray *x = &reader.xy[2 * led];
        for (size_t i = 0; i < x->count; i++) {
            x->items[i] = hypotf(x->items[i], reader.xy[2 * led + 1].items[i]);
        }
        light.led[led] = *x;
    }
    is_ok = is_ok && measure_pulse(&light, pulse_pct, error);
    lockin_destroy(reader.lockin);
    for (size_t i = 0; i < COUNT_OF(reader.xy); i++) {
        free(reader.xy[i].items);
    }
    return is_ok;
}
