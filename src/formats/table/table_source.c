// Delivers a text table or a saved serial stream as evenly spaced frames, resampled if need be.
#include "formats/format.h"

#include "base/array.h"
#include "base/text.h"
#include "formats/file_input.h"
#include "formats/table/rate.h"

#include <math.h>
#include <stdlib.h>

enum { WINDOW_VALUES = 16384, CUBIC_ROWS = 4 };

typedef struct {
    Source source;
    SampleStore store;
    Axis axis;
    size_t columns[SOURCE_MOST_CHANNELS]; // the stored column of each channel
    int64_t frame;                        // the next to deliver
    size_t segment;                       // the first that does not end before it
    int64_t row;                          // in resampling: the segment's last row before it
    float window[WINDOW_VALUES];          // stored rows
    int64_t window_start, window_end;
} TableSource;

// Makes the window hold `count` rows from this one on, and returns them. NULL on failure.
static const float *look_at(TableSource *table, int64_t row, int64_t count, Error *error) {
    const SampleStore *store = &table->store;
    if (row < table->window_start || row + count > table->window_end) {
        size_t taken = (size_t)fmin((double)(size_t)(WINDOW_VALUES / store->width),
                                    (double)(store->stored_count - row));
        table->window_start = table->window_end = row;
        if (!store_read(store, row, taken, table->window, error)) {
            return NULL;
        }
        table->window_end += (int64_t)taken;
    }
    return table->window + (size_t)(row - table->window_start) * store->width;
}

static bool copy_rows(TableSource *table, int64_t row, size_t count, float *frames, Error *error) {
    size_t channel_count = table->source.info.channel_count;
    if (channel_count == table->store.width) {
        return store_read(&table->store, row, count, frames, error);
    }
    for (size_t i = 0; i < count; i++) {
        const float *values = look_at(table, row + (int64_t)i, 1, error);
        if (values == NULL) {
            return false;
        }
        for (size_t channel = 0; channel < channel_count; channel++) {
            *frames++ = values[table->columns[channel]];
        }
    }
    return true;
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

static bool resample_frame(TableSource *table, const Segment *segment, int64_t frame, float *out,
                           Error *error) {
    const Axis *axis = &table->axis;
    Times *stamps = &table->store.times;
    double time = segment->start + (double)frame * axis->step;
    int64_t last = segment->row_count - 1;
    while (table->row + 1 < last && axis_row_time(axis, segment, stamps, table->row + 1) <= time) {
        table->row++;
    }
    int64_t rows[CUBIC_ROWS];
    double times[CUBIC_ROWS];
    for (int i = 0; i < CUBIC_ROWS; i++) {
        int64_t row = table->row - 1 + i;
        rows[i] = row < 0 ? 0 : row > last ? last : row;
        times[i] = axis_row_time(axis, segment, stamps, rows[i]);
    }
    const float *stored =
        look_at(table, segment->first_row + rows[0], rows[3] - rows[0] + 1, error);
    for (size_t channel = 0; stored != NULL && channel < table->source.info.channel_count;
         channel++) {
        double values[CUBIC_ROWS];
        for (int i = 0; i < CUBIC_ROWS; i++) {
            values[i] =
                stored[(size_t)(rows[i] - rows[0]) * table->store.width + table->columns[channel]];
        }
        out[channel] = interpolate(times, values, time);
    }
    return stored != NULL && (!stamps->has_failed || fail(error, "%s", stamps->error.message));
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
    bool is_read = true;
    if (into < 0) {
        row_clear(frames, taken * width);
    } else if (axis->is_resampled) {
        for (size_t i = 0; i < taken && is_read; i++) {
            is_read = resample_frame(table, segment, into + (int64_t)i, frames + i * width, error);
        }
    } else {
        is_read = copy_rows(table, segment->first_row + into, taken, frames, error);
    }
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
    store_free(&table->store);
    free(table->axis.items);
    free(table);
}

static const SourceDriver DRIVER = {table_read, table_seek, table_close};

// A title with nothing under it, as "Comment" often is, makes no channel.
static void keep_filled_channels(TableSource *table) {
    SourceInfo *info = &table->source.info;
    info->channel_count = 0;
    for (size_t i = 0; i < table->store.width; i++) {
        if (table->store.has_values[i]) {
            table->columns[info->channel_count] = i;
            info->channels[info->channel_count++] = info->channels[i];
        }
    }
}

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
    keep_filled_channels(table);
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
        source->info.frame_count = store->stored_count;
        return axis_take_rows(&table->axis, store->stored_count) || fail_memory(error);
    }
    return true;
}

static Source *open_table(int descriptor, const char *path, const FileOptions *options,
                          bool *is_match, Error *error) {
    *is_match = true;
    Decoder *decoder = file_input_understand(descriptor, options, TABLE_OF_SAMPLES, error);
    TableSource *table = decoder != NULL ? calloc(1, sizeof *table) : NULL;
    if (decoder == NULL || !(table != NULL || fail_memory(error)) ||
        !load(table, descriptor, decoder, options, error)) {
        fail(error, "%s: %s", text_input_name(path), error->message);
        source_close((Source *)table);
        table = NULL;
    }
    decoder_destroy(decoder);
    return (Source *)table;
}

const Format TABLE_FORMAT = {"table", NULL, open_table};
