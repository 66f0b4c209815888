// Delivers a text table or a saved serial stream as evenly spaced frames, resampled if need be.
#include "formats/format.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/text.h"
#include "formats/file_input.h"
#include "formats/table/across.h"
#include "formats/table/rate.h"

#include <math.h>
#include <stdlib.h>

enum { CUBIC_ROWS = 4 };

typedef struct {
    Source source;
    SampleStore store;
    Axis axis;
    size_t columns[SOURCE_MOST_CHANNELS]; // the stored column of each channel
    float lifts[SOURCE_MOST_CHANNELS];    // what to add to each channel
    int64_t frame;                        // the next to deliver
    size_t segment;                       // the first that does not end before it
    int64_t row;                          // in resampling: the segment's last row before it
} TableSource;

static float value_at(TableSource *table, int64_t row, size_t channel) {
    uint64_t place = (uint64_t)row * table->store.width + table->columns[channel];
    return *(const float *)disk_buffer_view(&table->store.values, place * sizeof(float),
                                            sizeof(float));
}

// A cubic between the middle two of four points, with slopes from their neighbours.
static float interpolate(const double *times, const double *values, double time) {
    double width = times[2] - times[1];
    double share = width > 0 ? fmin(fmax((time - times[1]) / width, 0), 1) : 0;
    double rise = values[2] - values[1];
    double start = (values[2] - values[0]) * width / fmax(times[2] - times[0], width) - rise;
    double end = (values[3] - values[1]) * width / fmax(times[3] - times[1], width) - rise;
    double bend = share * (1 - share) * (start * (1 - share) - end * share);
    float value = (float)(values[1] + share * rise + (isfinite(bend) ? bend : 0));
    return isinf(value) ? NAN : value;
}

// The time of a segment's row, counted from its first, as resampling takes it.
static double row_time(const Axis *axis, const Segment *segment, Times *times, int64_t row) {
    int64_t from = row - row % axis->stride;
    int64_t to =
        from + axis->stride < segment->row_count ? from + axis->stride : segment->row_count - 1;
    double start = times_at(times, segment->first_row + from);
    if (row == from) {
        return start;
    }
    double end = times_at(times, segment->first_row + to);
    return start + (end - start) * (double)(row - from) / (double)(to - from);
}

static void resample_frame(TableSource *table, const Segment *segment, int64_t frame, float *out) {
    const Axis *axis = &table->axis;
    Times *stamps = &table->store.times;
    double time = segment->start + (double)frame * axis->step;
    int64_t last = segment->row_count - 1;
    while (table->row + 1 < last && row_time(axis, segment, stamps, table->row + 1) <= time) {
        table->row++;
    }
    int64_t rows[CUBIC_ROWS];
    double times[CUBIC_ROWS];
    for (int i = 0; i < CUBIC_ROWS; i++) {
        int64_t row = table->row - 1 + i;
        rows[i] = row < 0 ? 0 : row > last ? last : row;
        times[i] = row_time(axis, segment, stamps, rows[i]);
    }
    for (size_t channel = 0; channel < table->source.info.channel_count; channel++) {
        double values[CUBIC_ROWS];
        for (int i = 0; i < CUBIC_ROWS; i++) {
            values[i] = value_at(table, segment->first_row + rows[i], channel);
        }
        out[channel] = interpolate(times, values, time);
    }
}

static ReadStatus table_read(Source *source, float *frames, size_t most, size_t *count,
                             Error *error) {
    TableSource *table = (TableSource *)source;
    const Axis *axis = &table->axis;
    size_t width = source->info.channel_count;
    if (table->frame >= source->info.frame_count) {
        return READ_END;
    }
    const Segment *segment = axis->items + table->segment;
    const Segment *end = axis->items + axis->count;
    for (; segment < end && table->frame >= segment->first_frame + segment->frame_count;
         segment++) {
        table->segment++;
        table->row = 0;
    }
    int64_t into = table->frame - (segment < end ? segment->first_frame : source->info.frame_count);
    size_t taken = size_min(most, (size_t)(into < 0 ? -into : segment->frame_count - into));
    SampleStore *store = &table->store;
    if (into < 0) {
        row_clear(frames, taken * width);
    } else if (axis->is_resampled) {
        for (size_t i = 0; i < taken; i++) {
            resample_frame(table, segment, into + (int64_t)i, frames + i * width);
        }
    } else if (width == store->width) {
        size_t row_bytes = width * sizeof *frames;
        disk_buffer_read(&store->values, (uint64_t)(segment->first_row + into) * row_bytes, frames,
                         taken * row_bytes);
    } else {
        for (size_t i = 0; i < taken * width; i++) {
            frames[i] =
                value_at(table, segment->first_row + into + (int64_t)(i / width), i % width);
        }
    }
    for (size_t channel = 0; channel < width; channel++) {
        for (size_t i = 0; table->lifts[channel] != 0 && i < taken; i++) {
            frames[i * width + channel] += table->lifts[channel];
        }
    }
    bool is_read =
        disk_buffer_check(&store->values, error) && disk_buffer_check(&store->times.others, error);
    *count = is_read ? taken : 0;
    table->frame += (int64_t)*count;
    return is_read ? READ_MORE : READ_FAILED;
}

static bool table_seek(Source *source, int64_t frame, Error *error) {
    (void)error;
    TableSource *table = (TableSource *)source;
    if (frame < table->frame) {
        table->segment = 0;
        table->row = 0;
    }
    table->frame = frame;
    return true;
}

static void table_close(Source *source) {
    TableSource *table = (TableSource *)source;
    disk_buffer_free(&table->store.values);
    times_free(&table->store.times);
    free(table->store.empty_runs.items);
    free(table->axis.items);
    free(table);
}

static const SourceDriver DRIVER = {table_read, table_seek, table_close};

static bool load(TableSource *table, int descriptor, Decoder *decoder, const FileOptions *options,
                 Error *error) {
    Source *source = &table->source;
    SampleStore *store = &table->store;
    const Timing *timing = decoder_timing(decoder);
    source->driver = &DRIVER;
    source->info = *decoder_info(decoder);
    *store = (SampleStore){source->info.channel_count, timing->kind != TIME_NONE,
                           options->rows_as_written, .empty_since = NAN, .empty_until = NAN};
    if (!file_input_decode(descriptor, decoder, options->progress, store_take, store, error)) {
        return false;
    }
    if (store->row_count == 0) {
        return fail(error, "it holds no samples: export the capture again, as CSV or WAV");
    }
    // A title with nothing under it, as "Comment" often is, makes no channel.
    SourceInfo *info = &source->info;
    info->channel_count = 0;
    for (size_t i = 0; i < store->width; i++) {
        table->columns[info->channel_count] = i;
        table->lifts[info->channel_count] = (float)decoder_lift(decoder, i);
        info->channels[info->channel_count] = info->channels[i];
        info->channel_count += store->has_values[i];
    }
    decoder_warn(decoder, &source->warnings);
    if (store->over_range_count > 0) {
        warnings_add(&source->warnings, WARNING_CLIPPED,
                     "%lld cell%s over the instrument's range and left out: choose a wider range",
                     (long long)store->over_range_count,
                     store->over_range_count == 1 ? " is" : "s are");
    }
    if (!rate_settle(store, timing, options, &table->axis, source, error)) {
        return false;
    }
    if (options->rows_as_written) {
        info->frame_count =
            (int64_t)((store->values.written + store->values.count) / sizeof(float) / store->width);
        return axis_take_rows(&table->axis, info->frame_count) || fail_memory(error);
    }
    return true;
}

static Source *open_table(int descriptor, const char *path, const FileOptions *options,
                          bool *is_match, Error *error) {
    *is_match = true;
    int turned = -1;
    bool is_ready = options->protocol > PROTOCOL_TEXT || across_turn(descriptor, &turned, error);
    descriptor = turned >= 0 ? turned : descriptor;
    Decoder *decoder =
        is_ready ? file_input_understand(descriptor, options, TABLE_OF_SAMPLES, error) : NULL;
    TableSource *table = decoder != NULL ? calloc(1, sizeof *table) : NULL;
    if (decoder == NULL || !(table != NULL || fail_memory(error)) ||
        !load(table, descriptor, decoder, options, error)) {
        fail(error, "%s: %s", text_input_name(path), error->message);
        source_close((Source *)table);
        table = NULL;
    } else if (turned >= 0) {
        text_append(table->source.info.format, sizeof table->source.info.format, ", across");
    }
    disk_close(turned);
    decoder_destroy(decoder);
    return (Source *)table;
}

const Format TABLE_FORMAT = {"table", NULL, open_table};
