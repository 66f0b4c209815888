#include "dsp/frames.h"

#include "dsp/simd.h"

#include <math.h>
#include <string.h>

// A whole number of frames for 1, 2, 4, 8 or 16 channels, and of vector registers.
enum { ROW = 32, PASS = 8 * ROW };

void frames_take_channel(const float *frames, size_t channel_count, size_t channel, size_t count,
                         float *samples) {
    if (channel_count == 1) {
        memcpy(samples, frames, count * sizeof *samples);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        samples[i] = frames[i * channel_count + channel];
    }
}

VECTORISED static void split_stereo(const float *restrict frames, size_t count,
                                    float *restrict left, float *restrict right) {
    for (size_t i = 0; i < count; i++) {
        left[i] = frames[2 * i];
        right[i] = frames[2 * i + 1];
    }
}

void frames_split(const float *frames, size_t channel_count, size_t count, const bool *is_wanted,
                  float *rows, size_t row_length) {
    if (channel_count == 2) {
        split_stereo(frames, count, rows, rows + row_length);
        return;
    }
    for (size_t channel = 0; channel < channel_count; channel++) {
        if (is_wanted[channel]) {
            frames_take_channel(frames, channel_count, channel, count, rows + channel * row_length);
        }
    }
}

// Several rows a pass, so that the extremes so far are seldom stored and fetched again.
VECTORISED static void extremes_of_rows(const float *restrict rows, size_t pass_count,
                                        float *restrict low, float *restrict high) {
    for (size_t pass = 0; pass < pass_count; pass++, rows += PASS) {
#pragma GCC unroll 1
        for (size_t i = 0; i < ROW; i++) {
            float least = low[i];
            float most = high[i];
#pragma GCC unroll 8
            for (size_t at = 0; at < PASS; at += ROW) {
                least = rows[at + i] < least ? rows[at + i] : least;
                most = rows[at + i] > most ? rows[at + i] : most;
            }
            low[i] = least;
            high[i] = most;
        }
    }
}

static void widen(Extremes *extremes, float low, float high) {
    extremes->low = low < extremes->low ? low : extremes->low;
    extremes->high = high > extremes->high ? high : extremes->high;
}

void frames_extremes(const float *frames, size_t channel_count, size_t count, Extremes *extremes) {
    for (size_t channel = 0; channel < channel_count; channel++) {
        extremes[channel] = (Extremes){INFINITY, -INFINITY};
    }
    size_t done = 0;
    if (channel_count > 0 && ROW % channel_count == 0) {
        float low[ROW];
        float high[ROW];
        for (size_t i = 0; i < ROW; i++) {
            low[i] = INFINITY;
            high[i] = -INFINITY;
        }
        extremes_of_rows(frames, count * channel_count / PASS, low, high);
        for (size_t i = 0; i < ROW; i++) {
            widen(&extremes[i & (channel_count - 1)], low[i], high[i]);
        }
        done = count - count % (PASS / channel_count);
    }
    for (; done < count; done++) {
        for (size_t channel = 0; channel < channel_count; channel++) {
            float sample = frames[done * channel_count + channel];
            widen(&extremes[channel], sample, sample);
        }
    }
}
