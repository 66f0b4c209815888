#include "formats/table/rate.h"

#include "base/text.h"
#include "formats/table/bounds.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// A rate is made a whole number if the times allow that, and it moves by less than this share.
static const double MOST_TIDYING = 1e-4;
static const double ARITHMETIC_SHARE = 1e-8;
// A header may round its rate by this share without being at odds with the times.
static const double HEADER_ROUNDING = 0.01;

bool rate_choose(const Axis *axis, const Timing *timing, const FileOptions *options,
                 SourceInfo *info, Warnings *warnings, Error *error) {
    if (options->rate_hz > 0) {
        info->rate_hz = options->rate_hz;
        text_copy(info->rate_from, sizeof info->rate_from, "--rate");
        return true;
    }
    double timed_hz = timing->kind >= TIME_SECONDS ? 1 / axis->step : NAN;
    double uncertainty = axis->uncertainty + ARITHMETIC_SHARE;
    double mismatch = fabs(info->rate_hz / timed_hz - 1);
    bool header_is_finer = mismatch <= uncertainty && !axis->is_resampled;
    if (!isnan(timed_hz) && !header_is_finer) {
        if (mismatch > HEADER_ROUNDING + uncertainty) {
            warnings_add(warnings, WARNING_AMBIGUOUS,
                         "%s gives %.6g Hz but %s gives %.6g Hz, which is used: if that is wrong, "
                         "give --rate",
                         info->rate_from, info->rate_hz, timing->name, timed_hz);
        }
        bool is_whole = !axis->is_resampled &&
                        fabs(round(timed_hz) / timed_hz - 1) <= fmin(uncertainty, MOST_TIDYING);
        info->rate_hz = is_whole ? round(timed_hz) : timed_hz;
        text_copy(info->rate_from, sizeof info->rate_from, timing->name);
    }
    if (info->rate_hz < TABLE_LOWEST_RATE_HZ || info->rate_hz > TABLE_HIGHEST_RATE_HZ) {
        return fail(error,
                    "%s gives a rate of %.3g Hz, outside the limits of %g and %g Hz: give --rate",
                    info->rate_from, info->rate_hz, TABLE_LOWEST_RATE_HZ, TABLE_HIGHEST_RATE_HZ);
    }
    return true;
}

// The frames that empty rows before or after the samples stand for; none if that is absurd.
static int64_t frames_in(double span, const Axis *axis) {
    double frames = span / axis->step;
    return frames > 0 && frames < TABLE_MOST_GAP_SAMPLES ? llround(frames) : 0;
}

static bool settle_axis(SampleStore *store, const Timing *timing, const FileOptions *options,
                        Axis *axis, Source *source, Error *error) {
    SourceInfo *info = &source->info;
    if (!axis_settle(axis, &store->times, timing->kind, options->rate_hz > 0, error) ||
        !rate_choose(axis, timing, options, info, &source->warnings, error)) {
        return false;
    }
    int64_t before = frames_in(store->times.first - store->empty_since, axis);
    int64_t after =
        frames_in(store->empty_until - times_at(&store->times, store->row_count - 1), axis);
    int64_t filled = 0;
    for (Segment *segment = axis->items; segment < axis->items + axis->count; segment++) {
        segment->first_frame += before;
        filled += segment->frame_count;
        info->frame_count = segment->first_frame + segment->frame_count + after;
    }
    double missing =
        (double)(info->frame_count - (filled < store->row_count ? filled : store->row_count));
    if (missing * (double)store->width > TABLE_MOST_GAP_SAMPLES ||
        (missing / info->rate_hz > TABLE_MOST_GAP_S && missing > (double)store->row_count)) {
        return fail(error,
                    "the jumps in %s come to more than the limit of %d hours or %d million "
                    "samples: split the file there, or give --rate to take the rows as they come",
                    timing->name, TABLE_MOST_GAP_S / 3600, TABLE_MOST_GAP_SAMPLES / 1000000);
    }
    return true;
}

static bool warn_of_gaps(const SampleStore *store, const Axis *axis, Source *source) {
    SpanList gaps = {0};
    bool has_room = true;
    double rate_hz = isnan(source->info.rate_hz) ? 1 : source->info.rate_hz;
    for (size_t i = 0; i < store->empty_runs.count && has_room; i++) {
        Span run = store->empty_runs.items[i];
        has_room = spans_add(&gaps, (Span){run.start_s / rate_hz, run.end_s / rate_hz}, 0);
    }
    for (size_t i = 1; i < axis->count && has_room; i++) {
        const Segment *segment = &axis->items[i];
        Span gap = {(double)(segment[-1].first_frame + segment[-1].frame_count) / rate_hz,
                    (double)segment->first_frame / rate_hz};
        has_room = gap.end_s == gap.start_s || spans_add(&gaps, gap, 0);
    }
    char where[WARNING_MESSAGE_SIZE / 2];
    spans_describe(&gaps, where, sizeof where);
    if (gaps.count > 0 && isnan(source->info.rate_hz)) {
        snprintf(where, sizeof where, "after sample %.0f%s", gaps.items[0].start_s,
                 gaps.count > 1 ? " and later" : "");
    }
    if (gaps.count > 0) {
        warnings_add(&source->warnings, WARNING_GAP,
                     "the file has no samples %s, and that time is kept as a gap: see whether the "
                     "logger can keep up",
                     where);
    }
    free(gaps.items);
    return has_room;
}

static void warn_of_timing(const SampleStore *store, const Timing *timing, const Axis *axis,
                           Source *source) {
    Warnings *warnings = &source->warnings;
    if (axis->is_resampled) {
        warnings_add(warnings, WARNING_UNEVEN_TIMING,
                     "the samples lie up to %.2g ms off an even spacing, and are resampled at %.5g "
                     "Hz: if only their stamps are uneven, give --rate",
                     1e3 * axis->wander, source->info.rate_hz);
    } else if (axis->burst_rows > 0) {
        warnings_add(warnings, WARNING_UNEVEN_TIMING,
                     "the rows come in bursts of about %.0f, and are taken as evenly sampled: if "
                     "the board pauses between bursts, make it sample steadily",
                     axis->burst_rows);
    }
    if (axis->backlog_rows > 0) {
        warnings_add(warnings, WARNING_UNEVEN_TIMING,
                     "the first %lld rows arrived at once, and are taken as sampled at the pace of "
                     "the others: to be sure of it, make the board print its own time",
                     (long long)axis->backlog_rows);
    }
    if (store->late_count > 0) {
        warnings_add(warnings, WARNING_UNEVEN_TIMING,
                     "rows came out of order in %lld place%s, and are sorted by %s: if they were "
                     "sampled in the file's order, remove that column and give --rate",
                     (long long)store->late_count, store->late_count == 1 ? "" : "s", timing->name);
    }
    for (size_t i = 1; i < axis->count && timing->kind != TIME_INDEX; i++) {
        if (axis->items[i].restarts) {
            warnings_add(warnings, WARNING_UNEVEN_TIMING,
                         "the time goes back after sample %lld, so the runs are read one after "
                         "another with a gap between: choose one with --from and --to",
                         (long long)axis->items[i].first_row);
            break;
        }
    }
    if (store->untimed_count > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "%s is empty in %lld row%s with samples, left out: fill in the times, or if "
                     "they belong to a longer run, export that run alone",
                     timing->name, (long long)store->untimed_count,
                     store->untimed_count == 1 ? "" : "s");
    }
}

bool rate_settle(SampleStore *store, const Timing *timing, const FileOptions *options, Axis *axis,
                 Source *source, Error *error) {
    if (!store_put_in_order(store, error)) {
        return false;
    }
    if (!store->is_timed || !settle_axis(store, timing, options, axis, source, error)) {
        // A time that makes no sense is no loss where the rate comes from elsewhere.
        if (store->is_timed && options->rate_hz == 0 && timing->kind >= TIME_SECONDS) {
            return false;
        }
        if (store->is_timed) {
            warnings_add(&source->warnings, WARNING_UNEVEN_TIMING,
                         "%s jumps too far or too often to be followed, so the rows are taken as "
                         "they come: see that none are missing",
                         timing->name);
        }
        source->info.frame_count = store->row_count;
        if (!(axis_take_rows(axis, store->row_count) || fail_memory(error)) ||
            !rate_choose(axis, timing, options, &source->info, &source->warnings, error)) {
            return false;
        }
    }
    warn_of_timing(store, timing, axis, source);
    return warn_of_gaps(store, axis, source) || fail_memory(error);
}
