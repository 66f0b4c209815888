// Splits interleaved frames into channels, and finds each channel's extremes.
#pragma once

#include <stdbool.h>
#include <stddef.h>

void frames_take_channel(const float *frames, size_t channel_count, size_t channel, size_t count,
                         float *samples);

// Takes each channel that is wanted, and perhaps others, to rows + channel * row_length.
void frames_split(const float *frames, size_t channel_count, size_t count, const bool *is_wanted,
                  float *rows, size_t row_length);

// The least and the greatest sample of a channel, gaps left out: +inf and -inf if all is gap.
typedef struct {
    float low, high;
} Extremes;

// Fills one Extremes for each channel.
void frames_extremes(const float *frames, size_t channel_count, size_t count, Extremes *extremes);
