// The decoder of slots.h. It takes the samples in stretches of a fixed length, and searches each
// for the clock until it has one. Then it reads frame after frame, steered by the lit slots' edges.
#include "dsp/slot_ambient.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// A critically damped loop that settles in about 40 frames.
static const double PHASE_GAIN = 0.1;
static const double PERIOD_GAIN = 0.0025;
// A frame is a miss if one LED has less than this share of the light, or an edge is this far off.
static const double LEAST_LED_SHARE = 0.01;
static const double MOST_EDGE_ERROR = 0.2;
// Each miss counts 3 and each hit takes 1 away; past this the clock is lost.
enum { MOST_MISSES = 24 };

typedef struct {
    double time_s, light;
} Reading;

struct SlotDecoder {
    SlotPattern pattern;
    SlotAmbient rooms[LED_COUNT];
    double rate_hz;
    float *samples;
    double *sums;
    size_t length, filled;
    size_t reach;      // the samples that a frame needs to each side of its start
    SlotClock *frames; // of this stretch
    double *light;
    size_t most_frames;
    int64_t first_sample;
    SlotClock clock; // of the next frame; its height is 0 while there is none
    int misses;
    Reading last[LED_COUNT];
    int64_t output_count[LED_COUNT];
    FloatArray ready[LED_COUNT];
    double frames_read, period_sum;
};

SlotDecoder *slot_decoder_create(const SlotPattern *pattern, double rate_hz, Error *error) {
    if (rate_hz < LEAST_SAMPLES_PER_SLOT * pattern->clock_hz) {
        fail(error, "a rate of %g Hz cannot resolve %g slots a second: sample at %g Hz or more",
             rate_hz, pattern->clock_hz, LEAST_SAMPLES_PER_SLOT * pattern->clock_hz);
        return NULL;
    }
    SlotDecoder *decoder = calloc(1, sizeof *decoder);
    if (decoder != NULL) {
        *decoder = (SlotDecoder){
            .pattern = *pattern,
            .rooms = {slot_ambient_make(pattern, LED_RED, rate_hz),
                      slot_ambient_make(pattern, LED_IR, rate_hz)},
            .rate_hz = rate_hz,
            .last = {{0, NAN}, {0, NAN}},
        };
        double frame_length = (double)pattern->slot_count * rate_hz / pattern->clock_hz;
        decoder->reach = (size_t)(AMBIENT_REACH_S * rate_hz + 2.5 * frame_length);
        decoder->length = slot_search_length(pattern, rate_hz) + 2 * decoder->reach;
        decoder->most_frames = (size_t)(2 * (double)decoder->length / frame_length);
        decoder->frames = calloc(decoder->most_frames, sizeof *decoder->frames);
        decoder->light = calloc(decoder->most_frames, sizeof *decoder->light);
        decoder->samples = calloc(decoder->length, sizeof *decoder->samples);
        decoder->sums = calloc(decoder->length + 1, sizeof *decoder->sums);
    }
    if (decoder == NULL || decoder->samples == NULL || decoder->sums == NULL ||
        decoder->frames == NULL || decoder->light == NULL) {
        slot_decoder_destroy(decoder);
        fail_memory(error);
        return NULL;
    }
    return decoder;
}

// Fills the 100 Hz grid up to this reading, on a straight line from the one before.
static bool add_reading(SlotDecoder *decoder, Led led, Reading reading) {
    Reading last = decoder->last[led];
    if (reading.time_s <= last.time_s) {
        return true;
    }
    // The first frame stands in for the moment before it.
    bool is_first = decoder->output_count[led] == 0 && reading.time_s < 0.1;
    for (;; decoder->output_count[led]++) {
        double time_s = (double)decoder->output_count[led] / LIGHT_RATE_HZ;
        if (time_s > reading.time_s) {
            break;
        }
        double share = (time_s - last.time_s) / (reading.time_s - last.time_s);
        double light = is_first ? reading.light : last.light + share * (reading.light - last.light);
        if (!array_push(&decoder->ready[led], (float)light)) {
            return false;
        }
    }
    decoder->last[led] = reading;
    return true;
}

// How late the lit slots are, in slots: then their far edges hold more light than their near ones.
static double edge_error(const SlotDecoder *decoder, Integral integral, double height) {
    SlotClock clock = decoder->clock;
    double reach = 0.3 * clock.period;
    double excess = 0;
    for (Led led = 0; led < LED_COUNT; led++) {
        double rise = clock.start + (double)decoder->pattern.lit[led] * clock.period;
        double fall = rise + clock.period;
        excess += integral_mean(integral, fall - reach, fall + reach) -
                  integral_mean(integral, rise - reach, rise + reach);
    }
    return height > 0 ? clamp(0.3 * clock.polarity * excess / height, -0.3, 0.3) : 0.3;
}

// Moves the clock on to the next frame, steered by this one.
static void follow_frame(SlotDecoder *decoder, Integral integral) {
    SlotClock *clock = &decoder->clock;
    double light[LED_COUNT];
    for (Led led = 0; led < LED_COUNT; led++) {
        light[led] =
            slot_light(integral, *clock, decoder->pattern.lit[led], &decoder->rooms[led].contrast);
    }
    double height = light[LED_RED] + light[LED_IR];
    double error = edge_error(decoder, integral, height);
    bool is_hit = fabs(error) < MOST_EDGE_ERROR &&
                  fmin(light[LED_RED], light[LED_IR]) > LEAST_LED_SHARE * height;
    decoder->misses += is_hit ? -(decoder->misses > 0) : 3;
    double slots = (double)decoder->pattern.slot_count;
    clock->start += (slots + PHASE_GAIN * error) * clock->period;
    clock->period *= 1 + (is_hit ? PERIOD_GAIN * error / slots : 0);
    clock->height = decoder->misses > MOST_MISSES || isnan(height) ? 0 : clock->height;
    decoder->frames_read++;
    decoder->period_sum += clock->period;
}

static bool read_frames(SlotDecoder *decoder, Integral integral, size_t count) {
    for (Led led = 0; led < LED_COUNT; led++) {
        slot_ambient_read(&decoder->rooms[led], integral, decoder->frames, count, decoder->light);
        for (size_t i = 0; i < count; i++) {
            const SlotClock *frame = &decoder->frames[i];
            double middle =
                frame->start + ((double)decoder->pattern.lit[led] + 0.5) * frame->period;
            double time_s = ((double)decoder->first_sample + middle) / decoder->rate_hz;
            if (!add_reading(decoder, led, (Reading){time_s, decoder->light[i]})) {
                return false;
            }
        }
    }
    return true;
}

static bool hand_over(SlotDecoder *decoder, FloatArray led[LED_COUNT]) {
    size_t count = size_min(decoder->ready[LED_RED].count, decoder->ready[LED_IR].count);
    for (Led which = 0; count > 0 && which < LED_COUNT; which++) {
        FloatArray *ready = &decoder->ready[which];
        if (!float_array_append(&led[which], ready->items, count)) {
            return false;
        }
        ready->count -= count;
        memmove(ready->items, ready->items + count, ready->count * sizeof *ready->items);
    }
    return true;
}

// Reads the frames that start before sample `until`.
static bool read_stretch(SlotDecoder *decoder, double until) {
    Integral integral = {decoder->sums, decoder->filled};
    for (size_t i = 0; i < decoder->filled; i++) {
        decoder->sums[i + 1] = decoder->sums[i] + decoder->samples[i];
    }
    SlotClock *clock = &decoder->clock;
    double slots = (double)decoder->pattern.slot_count;
    if (clock->height == 0 && isfinite(decoder->sums[decoder->filled]) &&
        decoder->filled >= slot_search_length(&decoder->pattern, decoder->rate_hz)) {
        *clock = slot_search(&decoder->pattern, integral, decoder->rate_hz);
        clock->start += slots * clock->period;
        decoder->misses = 0;
    }
    size_t count = 0;
    while (clock->height > 0 && count < decoder->most_frames && clock->start < until &&
           clock->start + (slots + DARK_NEIGHBOURS) * clock->period < (double)decoder->filled) {
        decoder->frames[count++] = *clock;
        follow_frame(decoder, integral);
    }
    // The frames that lost the clock were already wrong.
    if (clock->height > 0) {
        return read_frames(decoder, integral, count);
    }
    Reading nothing = {((double)decoder->first_sample + until) / decoder->rate_hz, NAN};
    return add_reading(decoder, LED_RED, nothing) && add_reading(decoder, LED_IR, nothing);
}

bool slot_decoder_process(SlotDecoder *decoder, const float *samples, size_t stride, size_t count,
                          FloatArray led[LED_COUNT]) {
    for (size_t i = 0; i < count; i++) {
        decoder->samples[decoder->filled++] = samples[i * stride];
        if (decoder->filled < decoder->length) {
            continue;
        }
        if (!read_stretch(decoder, (double)(decoder->length - decoder->reach))) {
            return false;
        }
        decoder->filled = 2 * decoder->reach;
        size_t dropped = decoder->length - decoder->filled;
        memmove(decoder->samples, decoder->samples + dropped, decoder->filled * sizeof *samples);
        decoder->first_sample += (int64_t)dropped;
        decoder->clock.start -= (double)dropped;
    }
    return hand_over(decoder, led);
}

bool slot_decoder_finish(SlotDecoder *decoder, FloatArray led[LED_COUNT]) {
    if (decoder->filled == 0) {
        return true;
    }
    double last_s =
        ((double)decoder->first_sample + (double)decoder->filled - 1) / decoder->rate_hz;
    return read_stretch(decoder, (double)decoder->filled - 1) &&
           add_reading(decoder, LED_RED, (Reading){last_s, decoder->last[LED_RED].light}) &&
           add_reading(decoder, LED_IR, (Reading){last_s, decoder->last[LED_IR].light}) &&
           hand_over(decoder, led);
}

double slot_decoder_clock_hz(const SlotDecoder *decoder) {
    return decoder->frames_read > 0 ? decoder->rate_hz * decoder->frames_read / decoder->period_sum
                                    : NAN;
}

double slot_decoder_blind_mains_hz(const SlotDecoder *decoder) {
    return fmax(slot_ambient_blind_mains_hz(&decoder->rooms[LED_RED]),
                slot_ambient_blind_mains_hz(&decoder->rooms[LED_IR]));
}

void slot_decoder_destroy(SlotDecoder *decoder) {
    if (decoder != NULL) {
        free(decoder->samples);
        free(decoder->sums);
        free(decoder->frames);
        free(decoder->light);
        free(decoder->ready[LED_RED].items);
        free(decoder->ready[LED_IR].items);
        free(decoder);
    }
}
