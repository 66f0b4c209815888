#include "dsp/lockin.h"

#include "dsp/carrier_tracker.h"
#include "dsp/frames.h"
#include "dsp/mixer.h"
#include "dsp/poles.h"
#include "dsp/resampler.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// Kaiser's formula gives too few taps, so asking for this much gives a true 120 dB.
static const double DESIGN_ATTENUATION_DB = 126;
// Nearer than this, the tracker pulls a carrier in by itself.
static const double PULL_IN_HZ = 0.15;

// The lanes, and after them a guide for each LED unless one of its lanes can serve as that.
enum { MOST_PATHS = MOST_LANES + LED_COUNT };

typedef struct {
    Tracker tracker;
    Mixer fundamental, harmonic;
    size_t guide; // its path
} Reference;

struct Lockin {
    LockinDesign design;
    Reference references[LED_COUNT];
    size_t path_count;
    Lane paths[MOST_PATHS];
    Poles poles[MOST_PATHS];
    Mender *mender;
    Resampler *decimator;
    FloatArray slow[2 * MOST_PATHS];
    size_t delay, delay_left; // of the poles, in whole outputs
    float *chunk;             // `chunk_size` samples of each channel
    bool *is_used;            // for each channel
    size_t chunk_size, filled;
    int64_t frame_count;
};

static size_t find_guide(Lockin *lockin, Led led) {
    const LockinDesign *design = &lockin->design;
    for (size_t i = 0; design->harmonic == 1 && i < design->lane_count; i++) {
        if (design->lanes[i].led == led && design->lanes[i].channel == design->guide_channel[led]) {
            return i;
        }
    }
    lockin->paths[lockin->path_count] = (Lane){led, design->guide_channel[led]};
    return lockin->path_count++;
}

// The mixer's filter already smooths a little, so the time constant is shortened to match.
static Poles make_poles(const Lockin *lockin) {
    const LockinDesign *design = &lockin->design;
    double smoothed_s2 =
        mixer_variance_s2(&lockin->references[0].fundamental) / (double)design->order;
    return poles_make(design->order, sqrt(fmax(0, design->tau_s * design->tau_s - smoothed_s2)),
                      LIGHT_RATE_HZ);
}

void lockin_set_tau(Lockin *lockin, double tau_s) {
    if (tau_s != lockin->design.tau_s) {
        lockin->design.tau_s = tau_s;
        for (size_t i = 0; i < lockin->path_count; i++) {
            lockin->poles[i].weight = make_poles(lockin).weight;
        }
    }
}

static bool set_up(Lockin *lockin) {
    const LockinDesign *design = &lockin->design;
    const Mixer *mixer = &lockin->references[0].fundamental;
    memcpy(lockin->paths, design->lanes, sizeof design->lanes);
    lockin->path_count = design->lane_count;
    for (Led led = 0; led < design->led_count; led++) {
        Reference *reference = &lockin->references[led];
        double carrier_hz = design->carriers_hz[led];
        if (!mixer_init(&reference->fundamental, design->rate_hz, carrier_hz) ||
            !mixer_init(&reference->harmonic, design->rate_hz,
                        (double)design->harmonic * carrier_hz)) {
            return false;
        }
        reference->tracker = tracker_make(carrier_hz);
        reference->guide = find_guide(lockin, led);
    }
    for (size_t i = 0; i < lockin->path_count; i++) {
        lockin->poles[i] = make_poles(lockin);
    }
    // The decimator takes out the fraction of the poles' delay, by sampling that much later.
    double delay = poles_delay(&lockin->poles[0]);
    lockin->delay = lockin->delay_left = (size_t)delay;
    lockin->decimator = resampler_create(&(ResamplerDesign){
        .in_rate_hz = design->rate_hz / (double)mixer->step,
        .out_rate_hz = LIGHT_RATE_HZ,
        .pass_hz = LOCKIN_PASS_HZ,
        .stop_hz = LOCKIN_STOP_HZ,
        .attenuation_db = DESIGN_ATTENUATION_DB,
        .first_input_s = (double)(mixer->span - 1) / 2 / design->rate_hz -
                         (delay - floor(delay)) / LIGHT_RATE_HZ,
        .signal_count = 2 * lockin->path_count,
        .has_interference = true,
    });
    lockin->chunk_size = MIXER_CHUNK * mixer->step + mixer->length;
    lockin->chunk = kernel_allocate(design->channel_count * lockin->chunk_size);
    lockin->is_used = calloc(design->channel_count, sizeof *lockin->is_used);
    for (size_t i = 0; lockin->is_used != NULL && i < lockin->path_count; i++) {
        lockin->is_used[lockin->paths[i].channel] = true;
    }
    return lockin->decimator != NULL && lockin->chunk != NULL && lockin->is_used != NULL;
}

static bool add_mender(Lockin *lockin) {
    Led leds[MOST_PATHS];
    for (size_t i = 0; i < lockin->path_count; i++) {
        leds[i] = lockin->paths[i].led;
    }
    lockin->mender = mender_create(&(MenderDesign){
        {&lockin->references[LED_RED].fundamental, &lockin->references[LED_IR].fundamental},
        lockin->design.led_count,
        lockin->path_count,
        leds,
        lockin->design.start_s});
    return lockin->mender != NULL;
}

Lockin *lockin_create(const LockinDesign *design) {
    Lockin *lockin = calloc(1, sizeof *lockin);
    if (lockin == NULL) {
        return NULL;
    }
    lockin->design = *design;
    if (!set_up(lockin) || (design->mends_breaks && !add_mender(lockin))) {
        lockin_destroy(lockin);
        return NULL;
    }
    return lockin;
}

static void rotate_to_guide_phase(Lockin *lockin, size_t lane) {
    const FloatArray *guide = &lockin->slow[2 * lockin->references[lockin->paths[lane].led].guide];
    FloatArray *xy = &lockin->slow[2 * lane];
    for (size_t i = 0; i < xy->count; i++) {
        double angle =
            (double)lockin->design.harmonic * atan2f(guide[1].items[i], guide[0].items[i]);
        double x = xy[0].items[i];
        double y = xy[1].items[i];
        xy[0].items[i] = (float)(x * cos(angle) + y * sin(angle));
        xy[1].items[i] = (float)(y * cos(angle) - x * sin(angle));
    }
}

// Hands on what has been through the poles.
static bool deliver(Lockin *lockin, FloatArray *xy) {
    const LockinDesign *design = &lockin->design;
    // A lane that is its own guide is rotated last, as the others need its phase.
    for (int is_guide = 0; design->is_guide_reference && is_guide <= 1; is_guide++) {
        for (size_t lane = 0; lane < design->lane_count; lane++) {
            if ((lockin->references[lockin->paths[lane].led].guide == lane) == is_guide) {
                rotate_to_guide_phase(lockin, lane);
            }
        }
    }
    size_t count = lockin->slow[0].count;
    size_t early = size_min(lockin->delay_left, count);
    lockin->delay_left -= early;
    for (size_t i = 0; i < 2 * lockin->path_count; i++) {
        lockin->slow[i].count = 0;
        if (i < 2 * design->lane_count && early < count &&
            !float_array_append(&xy[i], lockin->slow[i].items + early, count - early)) {
            return false;
        }
    }
    return true;
}

static bool track_and_smooth(Lockin *lockin, FloatArray *xy) {
    FloatArray *slow = lockin->slow;
    for (Led led = 0; led < lockin->design.led_count; led++) {
        Reference *reference = &lockin->references[led];
        tracker_process(&reference->tracker, slow[2 * reference->guide].items,
                        slow[2 * reference->guide + 1].items, slow[0].count);
    }
    for (size_t i = 0; i < lockin->path_count; i++) {
        poles_process(&lockin->poles[i], slow[2 * i].items, slow[2 * i + 1].items, slow[0].count);
    }
    return deliver(lockin, xy);
}

static void mix_channel(const Lockin *lockin, size_t channel, float mixed[][MIXER_CHUNK]) {
    MixerJob jobs[MOST_PATHS];
    size_t count = 0;
    for (size_t i = 0; i < lockin->path_count; i++) {
        const Reference *reference = &lockin->references[lockin->paths[i].led];
        bool is_harmonic = lockin->design.harmonic > 1 && i < lockin->design.lane_count;
        if (lockin->paths[i].channel == channel) {
            jobs[count++] = (MixerJob){is_harmonic ? &reference->harmonic : &reference->fundamental,
                                       mixed[2 * i], mixed[2 * i + 1]};
        }
    }
    mixer_process(lockin->chunk + channel * lockin->chunk_size, jobs, count);
}

// Mixes the chunk down, and takes its first `count` outputs on through the slow stages.
static bool process_chunk(Lockin *lockin, size_t count, bool is_last, FloatArray *xy) {
    const LockinDesign *design = &lockin->design;
    for (Led led = 0; led < design->led_count; led++) {
        Reference *reference = &lockin->references[led];
        mixer_advance(&reference->fundamental, reference->tracker.steered_hz);
        if (design->harmonic > 1) {
            mixer_advance(&reference->harmonic,
                          (double)design->harmonic * reference->tracker.steered_hz);
        }
    }
    float mixed[2 * MOST_PATHS][MIXER_CHUNK];
    const float *signals[2 * MOST_PATHS];
    for (size_t channel = 0; channel < design->channel_count; channel++) {
        mix_channel(lockin, channel, mixed);
    }
    for (size_t i = 0; i < 2 * lockin->path_count; i++) {
        signals[i] = mixed[i];
    }
    size_t guides[] = {lockin->references[LED_RED].guide, lockin->references[LED_IR].guide};
    return (lockin->mender == NULL ||
            mender_process(lockin->mender, guides, signals, &count, is_last)) &&
           resampler_process(lockin->decimator, signals, count, lockin->slow) &&
           track_and_smooth(lockin, xy);
}

static void keep_overlap(Lockin *lockin) {
    size_t kept = lockin->references[0].fundamental.length;
    for (size_t channel = 0; channel < lockin->design.channel_count; channel++) {
        float *samples = lockin->chunk + channel * lockin->chunk_size;
        memmove(samples, samples + lockin->chunk_size - kept, kept * sizeof *samples);
    }
    lockin->filled = kept;
}

bool lockin_process(Lockin *lockin, const float *frames, size_t count, FloatArray *xy) {
    size_t channel_count = lockin->design.channel_count;
    lockin->frame_count += (int64_t)count;
    while (count > 0) {
        size_t taken = size_min(count, lockin->chunk_size - lockin->filled);
        frames_split(frames, channel_count, taken, lockin->is_used, lockin->chunk + lockin->filled,
                     lockin->chunk_size);
        frames += taken * channel_count;
        count -= taken;
        lockin->filled += taken;
        if (lockin->filled == lockin->chunk_size) {
            if (!process_chunk(lockin, MIXER_CHUNK, false, xy)) {
                return false;
            }
            keep_overlap(lockin);
        }
    }
    return true;
}

// Flushes the last outputs, which the poles' delay has held back.
static bool coast(Lockin *lockin, FloatArray *xy) {
    for (size_t i = 0; lockin->delay > 0 && i < lockin->path_count; i++) {
        FloatArray *slow = &lockin->slow[2 * i];
        if (!array_reserve(&slow[0], lockin->delay) || !array_reserve(&slow[1], lockin->delay)) {
            return false;
        }
        poles_coast(&lockin->poles[i], slow[0].items, slow[1].items, lockin->delay);
        slow[0].count = slow[1].count = lockin->delay;
    }
    return deliver(lockin, xy);
}

bool lockin_finish(Lockin *lockin, FloatArray *xy) {
    const Mixer *mixer = &lockin->references[0].fundamental;
    size_t whole =
        lockin->filled < mixer->span ? 0 : (lockin->filled - mixer->span) / mixer->step + 1;
    for (size_t channel = 0; channel < lockin->design.channel_count; channel++) {
        // A NaN left from an earlier chunk would get in through the padding.
        memset(lockin->chunk + channel * lockin->chunk_size + lockin->filled, 0,
               (lockin->chunk_size - lockin->filled) * sizeof *lockin->chunk);
    }
    if (!process_chunk(lockin, size_min(whole, MIXER_CHUNK), true, xy)) {
        return false;
    }
    double last_s = (double)(lockin->frame_count - 1) / lockin->design.rate_hz +
                    (lockin->mender != NULL ? mender_breaks(lockin->mender)->restored_s : 0);
    return resampler_finish(lockin->decimator, last_s, lockin->slow) &&
           track_and_smooth(lockin, xy) && coast(lockin, xy);
}

bool lockin_is_locked(const Lockin *lockin, Led led) {
    return lockin->references[led].tracker.is_locked;
}

void lockin_suggest(Lockin *lockin, Led led, double frequency_hz, double doubt_hz) {
    Tracker *tracker = &lockin->references[led].tracker;
    if (fabs(frequency_hz - tracker->steered_hz) > PULL_IN_HZ + doubt_hz) {
        tracker_retune(tracker, frequency_hz);
    }
}

void lockin_move(Lockin *lockin, Led led, size_t channel, bool lanes_too) {
    Reference *reference = &lockin->references[led];
    for (size_t i = 0; i < lockin->path_count; i++) {
        Lane *path = &lockin->paths[i];
        if (path->led == led && (lanes_too || i >= lockin->design.lane_count)) {
            path->channel = channel;
        }
        if (path->led == led && path->channel == channel && lockin->design.harmonic == 1) {
            reference->guide = i;
        }
    }
    lockin->is_used[channel] = true;
}

double lockin_carrier_hz(const Lockin *lockin, Led led) {
    return tracker_mean_hz(&lockin->references[led].tracker);
}

Mender *lockin_mender(Lockin *lockin) {
    return lockin->mender;
}

void lockin_destroy(Lockin *lockin) {
    if (lockin == NULL) {
        return;
    }
    for (Led led = 0; led < LED_COUNT; led++) {
        mixer_free(&lockin->references[led].fundamental);
        mixer_free(&lockin->references[led].harmonic);
    }
    for (size_t i = 0; i < COUNT_OF(lockin->slow); i++) {
        free(lockin->slow[i].items);
    }
    mender_destroy(lockin->mender);
    resampler_destroy(lockin->decimator);
    free(lockin->chunk);
    free(lockin->is_used);
    free(lockin);
}
