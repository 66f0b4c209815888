#include "devices/sound/line_in.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/ring.h"
#include "base/text.h"
#include "devices/sound/sound_card.h"
#include "devices/timekeeper.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { USUAL_CHANNELS = 2, BLOCK_FRAMES = 256 };

// The reader is a thread that does nothing else, so this covers any wait for the processor.
static const double RING_S = 4;

// The top code of a 16-bit converter; a finer one clips a little above it.
static const double RAIL_HIGH = 32767.0 / 32768;

typedef struct {
    size_t count; // 0: all that the stream has
    unsigned numbers[DEVICE_MOST_CHANNELS];
} Picks;

// What the callback works on.
typedef struct {
    Picks picks;
    size_t stream_channels;
    Timekeeper keeper;
    Ring *ring;
    _Atomic double rate_hz; // the reader sets it, if the clock has shown another
} Listener;

typedef struct {
    Source source;
    SoundStream *stream;
    Listener *listener;
} LineIn;

static void *create_listener(const void *plan, double rate_hz, size_t channel_count, Error *error) {
    Picks picks = *(const Picks *)plan;
    if (picks.count == 0) {
        picks = (Picks){channel_count, {0, 1}};
    }
    Listener *listener = malloc(sizeof *listener);
    Ring *ring = ring_create((size_t)(RING_S * rate_hz), picks.count);
    if (listener == NULL || ring == NULL) {
        free(listener);
        ring_destroy(ring);
        fail_memory(error);
        return NULL;
    }
    *listener = (Listener){picks, channel_count, timekeeper_start(rate_hz), ring, rate_hz};
    return listener;
}

static void destroy_listener(void *context) {
    ring_destroy(((Listener *)context)->ring);
    free(context);
}

static bool take_frames(void *context, float *frames, size_t count, bool follows_loss) {
    Listener *listener = context;
    Timekeeper *keeper = &listener->keeper;
    double now_s = clock_now_s();
    timekeeper_set_rate(keeper, listener->rate_hz);
    ring_write_gap(listener->ring,
                   follows_loss && keeper->frame_count > 0
                       ? timekeeper_bridge(keeper, now_s - (double)count / keeper->rate_hz)
                       : timekeeper_find_slip(keeper));
    timekeeper_count(keeper, count, now_s);
    for (size_t done = 0; done < count; done += BLOCK_FRAMES) {
        float picked[BLOCK_FRAMES * DEVICE_MOST_CHANNELS];
        size_t part = size_min(count - done, BLOCK_FRAMES);
        float *next = picked;
        for (size_t frame = done; frame < done + part; frame++) {
            for (size_t i = 0; i < listener->picks.count; i++) {
                float sample =
                    frames[frame * listener->stream_channels + listener->picks.numbers[i]];
                *next++ = isfinite(sample) ? sample : NAN;
            }
        }
        ring_write(listener->ring, picked, part);
    }
    return true;
}

static ReadStatus line_in_read(Source *source, float *frames, size_t most, size_t *count,
                               Error *error) {
    (void)error;
    Listener *listener = ((LineIn *)source)->listener;
    listener->rate_hz = source->info.rate_hz;
    *count = ring_read_waiting(listener->ring, frames, most);
    return READ_MORE;
}

static void line_in_close(Source *source) {
    sound_stream_close(((LineIn *)source)->stream);
    free(source);
}

static const SourceDriver DRIVER = {line_in_read, NULL, line_in_close};

static SoundStream *open_stream(const DeviceRequest *request, Error *error) {
    Picks picks = {.count = request->channel_count};
    size_t least_channels = 1;
    for (size_t i = 0; i < picks.count; i++) {
        picks.numbers[i] = request->channels[i];
        least_channels = size_max(least_channels, picks.numbers[i] + 1);
    }
    // Stereo even for the left channel alone, or a sound server would mix the right one into it.
    SoundRequest sound = {.name = request->name,
                          .is_input = true,
                          .least_channels = least_channels,
                          .most_channels = size_max(least_channels, USUAL_CHANNELS),
                          .rate_hz = request->rate_hz,
                          .create = create_listener,
                          .plan = &picks,
                          .plan_size = sizeof picks,
                          .callback = take_frames,
                          .destroy = destroy_listener};
    return sound_stream_open(&sound, error);
}

Source *line_in_open(const DeviceRequest *request, Error *error) {
    LineIn *line = calloc(1, sizeof *line);
    if (line == NULL) {
        fail_memory(error);
        return NULL;
    }
    line->stream = open_stream(request, error);
    if (line->stream == NULL) {
        free(line);
        return NULL;
    }
    line->listener = sound_stream_context(line->stream);
    const SoundCard *card = sound_stream_card(line->stream);
    source_init(&line->source, &DRIVER, line->listener->picks.count);
    SourceInfo *info = &line->source.info;
    info->rate_hz = card->rate_hz;
    text_copy(info->format, sizeof info->format, "audio: ");
    text_append(info->format, sizeof info->format, "%s", card->name);
    text_copy_printable(info->format, sizeof info->format, info->format);
    text_copy(info->rate_from, sizeof info->rate_from, "the sound card");
    for (size_t i = 0; i < info->channel_count; i++) {
        info->channels[i].rail_low = -1;
        info->channels[i].rail_high = RAIL_HIGH;
    }
    return &line->source;
}
