// Reads the part of a file that --from and --to name: whole, or as glimpses, which are short
// windows spread evenly over it.
#pragma once

#include "frontend/front_end.h"

enum { LEAST_GLIMPSE = 16 };

typedef struct {
    Source *source; // NULL for a live source, of which there is only the one glimpse in `frames`
    int64_t first, count;
    size_t glimpse_length; // in frames
    float *frames;
} Part;

// Sets the source and the range, with no room for glimpses yet.
bool part_locate(Part *part, Source *source, const SignalOptions *options, Error *error);

// The frames that a search for carriers takes: one to two seconds, a power of two.
size_t part_glimpse_length(const SourceInfo *info);

// Makes room for glimpses. Free `frames` when done.
bool part_prepare(Part *part, Error *error);

// The most frames of a file that are looked at in one piece.
size_t part_longest_glimpse(const Part *part);

// How many glimpses to take if `wanted` are, so that they do not overlap.
size_t part_glimpse_count(const Part *part, size_t wanted);

// Reads one of `count` glimpses into `frames`. What is missing at the end of a cut file is NaN.
bool part_glimpse(Part *part, size_t index, size_t count, Error *error);

// Hands frames from the part to `take`, at most `block` at a time and until it gives false.
typedef bool PartReader(void *context, const float *frames, size_t count, Error *error);
bool part_read(const Part *part, size_t block, PartReader *take, void *context, Progress progress,
               Error *error);
