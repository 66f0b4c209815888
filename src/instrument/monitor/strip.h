// The newest stretch of an endless signal, like the paper of a strip-chart recorder. A sample is
// named by its number from the start of the signal, and is NaN where the strip does not hold it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    float *values;
    size_t count;
    int64_t first; // the number of values[0]
    size_t kept;   // at least this many of the newest stay
} Strip;

typedef struct {
    double low, high; // NaN if there are no samples
} Range;

// False when memory runs out. Free `values` when done.
bool strip_init(Strip *strip, size_t kept);

// Takes `count` values that lie `stride` apart.
void strip_append(Strip *strip, const float *values, size_t count, size_t stride);

// The number of the sample after the newest.
static inline int64_t strip_end(const Strip *strip) {
    return strip->first + (int64_t)strip->count;
}

// The samples from `from` up to but not including `to`, or NULL if the strip lacks some of them.
const float *strip_part(const Strip *strip, int64_t from, int64_t to);

// Of those that are there and are not NaN.
Range strip_range(const Strip *strip, int64_t from, int64_t to);
double strip_mean(const Strip *strip, int64_t from, int64_t to);

// On the straight line between two samples.
double strip_between(const Strip *strip, double place);
