#include "dsp/envelope.h"

#include "base/array.h"
#include "dsp/frames.h"

#include <stdint.h>
#include <stdlib.h>

struct Envelope {
    size_t channel_count, frame_count;
    double first_x, step_x;
    PointList *lists;
    size_t position, stretch;
    Extremes *so_far, *latest; // of each channel, in this stretch and in the last block
    float *opening;            // the first frame of the stretch
};

Bounds bounds_widen(Bounds bounds, const PointList *points) {
    for (size_t i = 0; i < points->count; i++) {
        Point point = points->items[i];
        if (!isnan(point.y)) {
            bounds.low = (Point){fmin(bounds.low.x, point.x), fmin(bounds.low.y, point.y)};
            bounds.high = (Point){fmax(bounds.high.x, point.x), fmax(bounds.high.y, point.y)};
        }
    }
    return bounds;
}

Envelope *envelope_create(size_t channel_count, size_t frame_count, double first_x, double step_x,
                          PointList *lists) {
    Envelope *envelope = calloc(1, sizeof *envelope);
    if (envelope == NULL) {
        return NULL;
    }
    *envelope = (Envelope){channel_count, frame_count, first_x, step_x, .lists = lists};
    envelope->so_far = calloc(channel_count, sizeof *envelope->so_far);
    envelope->latest = calloc(channel_count, sizeof *envelope->latest);
    envelope->opening = calloc(channel_count, sizeof *envelope->opening);
    bool has_room =
        envelope->so_far != NULL && envelope->latest != NULL && envelope->opening != NULL;
    for (size_t i = 0; has_room && i < channel_count; i++) {
        has_room = array_reserve(&lists[i], lists[i].count + 2 * ENVELOPE_STRETCHES);
    }
    if (!has_room) {
        envelope_destroy(envelope);
        return NULL;
    }
    return envelope;
}

static void put(Envelope *envelope, size_t channel, double frame, float value) {
    PointList *list = &envelope->lists[channel];
    list->items[list->count++] =
        (Point){envelope->first_x + frame * envelope->step_x, isfinite(value) ? value : NAN};
}

static size_t stretch_start(const Envelope *envelope, size_t stretch) {
    return (size_t)((uint64_t)envelope->frame_count * stretch / ENVELOPE_STRETCHES);
}

static void widen_stretch(Envelope *envelope, const float *frames, size_t count, bool is_new) {
    frames_extremes(frames, envelope->channel_count, count, envelope->latest);
    for (size_t channel = 0; channel < envelope->channel_count; channel++) {
        Extremes *so_far = &envelope->so_far[channel];
        Extremes latest = envelope->latest[channel];
        if (is_new) {
            *so_far = latest;
            envelope->opening[channel] = frames[channel];
        }
        *so_far = (Extremes){fminf(so_far->low, latest.low), fmaxf(so_far->high, latest.high)};
    }
}

static void close_stretch(Envelope *envelope, size_t start, const float *last_frame) {
    double quarter = (double)(envelope->position - start) / 4;
    for (size_t channel = 0; channel < envelope->channel_count; channel++) {
        float low = envelope->so_far[channel].low;
        float high = envelope->so_far[channel].high;
        // In the signal's own direction, so that a slope stays a clean line.
        bool is_falling = last_frame[channel] < envelope->opening[channel];
        put(envelope, channel, (double)start - 0.5 + quarter, is_falling ? high : low);
        put(envelope, channel, (double)start - 0.5 + 3 * quarter, is_falling ? low : high);
    }
    envelope->stretch++;
}

void envelope_add(Envelope *envelope, const float *frames, size_t count) {
    size_t channel_count = envelope->channel_count;
    count = size_min(count, envelope->frame_count - envelope->position);
    if (envelope->frame_count <= 2 * ENVELOPE_STRETCHES) {
        for (size_t i = 0; i < count; i++, envelope->position++) {
            for (size_t channel = 0; channel < channel_count; channel++) {
                put(envelope, channel, (double)envelope->position, *frames++);
            }
        }
        return;
    }
    while (count > 0) {
        size_t start = stretch_start(envelope, envelope->stretch);
        size_t end = stretch_start(envelope, envelope->stretch + 1);
        size_t taken = size_min(count, end - envelope->position);
        widen_stretch(envelope, frames, taken, envelope->position == start);
        frames += taken * channel_count;
        count -= taken;
        envelope->position += taken;
        if (envelope->position == end) {
            close_stretch(envelope, start, frames - channel_count);
        }
    }
}

void envelope_destroy(Envelope *envelope) {
    if (envelope != NULL) {
        free(envelope->so_far);
        free(envelope->latest);
        free(envelope->opening);
        free(envelope);
    }
}
