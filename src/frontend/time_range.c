#include "frontend/time_range.h"

#include "dsp/kernel.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_GLIMPSE_SAMPLES = 1 << 21 };

bool part_locate(Part *part, Source *source, const SignalOptions *options, Error *error) {
    double rate_hz = source->info.rate_hz;
    double total = (double)source->info.frame_count;
    double first = round(options->from_s * rate_hz);
    double end = options->to_s > 0 ? fmin(total, round(options->to_s * rate_hz)) : total;
    if (options->to_s > 0 && options->to_s <= options->from_s) {
        return fail_usage(error, "--to %g is not after --from %g: give a later time", options->to_s,
                          options->from_s);
    }
    if (first > 0 && first >= total) {
        return fail_usage(error, "--from %g is past the end: the capture lasts %.4g s",
                          options->from_s, total / rate_hz);
    }
    *part = (Part){.source = source, .first = (int64_t)first, .count = (int64_t)(end - first)};
    return true;
}

size_t part_glimpse_length(const SourceInfo *info) {
    size_t length = LEAST_GLIMPSE;
    while ((double)length < info->rate_hz && length * info->channel_count < MOST_GLIMPSE_SAMPLES) {
        length *= 2;
    }
    return length;
}

bool part_prepare(Part *part, Error *error) {
    const SourceInfo *info = &part->source->info;
    size_t length = part_glimpse_length(info);
    part->glimpse_length =
        part->count < (int64_t)length ? size_max((size_t)part->count, LEAST_GLIMPSE) : length;
    part->frames = malloc(part->glimpse_length * info->channel_count * sizeof *part->frames);
    return part->frames != NULL || fail_memory(error);
}

size_t part_longest_glimpse(const Part *part) {
    // A round length keeps the transform quick and small.
    size_t most =
        size_min((size_t)part->count,
                 MOST_GLIMPSE_SAMPLES / 2 / size_max(part->source->info.channel_count / 2, 1));
    size_t unit = 1;
    while (most / unit >= 16) {
        unit *= 2;
    }
    return most / unit * unit;
}

size_t part_glimpse_count(const Part *part, size_t wanted) {
    double fitting = round((double)part->count / (double)part->glimpse_length);
    return part->source == NULL || fitting < 1 ? 1 : (size_t)fmin((double)wanted, fitting);
}

bool part_glimpse(Part *part, size_t index, size_t count, Error *error) {
    if (part->source == NULL) {
        return true;
    }
    int64_t spare = part->count - (int64_t)part->glimpse_length;
    int64_t offset = spare > 0 && count > 1 ? spare * (int64_t)index / (int64_t)(count - 1) : 0;
    size_t wanted = spare < 0 ? (size_t)part->count : part->glimpse_length;
    size_t channel_count = part->source->info.channel_count;
    size_t got = 0;
    if (!source_seek(part->source, part->first + offset, error) ||
        !source_read_fully(part->source, part->frames, wanted, &got, error)) {
        return false;
    }
    for (size_t i = got * channel_count; i < part->glimpse_length * channel_count; i++) {
        part->frames[i] = NAN;
    }
    return true;
}

bool part_read(const Part *part, size_t block, PartReader *take, void *context, Progress progress,
               Error *error) {
    float *frames = kernel_allocate(block * part->source->info.channel_count);
    bool is_ok =
        frames != NULL ? source_seek(part->source, part->first, error) : fail_memory(error);
    for (int64_t done = 0; is_ok && done < part->count;) {
        size_t wanted = part->count - done < (int64_t)block ? (size_t)(part->count - done) : block;
        size_t count = 0;
        is_ok = source_read_fully(part->source, frames, wanted, &count, error) &&
                take(context, frames, count, error);
        done = count < wanted ? part->count : done + (int64_t)count;
        if (progress.report != NULL) {
            progress.report(progress.context, (double)done / (double)part->count);
        }
    }
    free(frames);
    return is_ok;
}
