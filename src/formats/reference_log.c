#include "formats/reference_log.h"

#include "base/os/disk.h"
#include "base/text.h"
#include "formats/file_input.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *titles[8]; // the first that a table has counts; ends with NULL
    double most;           // oximeters log 0, 127, 255 or 511 while they have no reading
} LogColumn;

static const LogColumn COLUMNS[MEASURE_COUNT] = {
    [MEASURE_HEART_RATE] = {{"hr_bpm", "hr", "pr", "pulse", "bpm", "heart rate", "pulse rate"},
                            250},
    [MEASURE_SPO2] = {{"spo2_pct", "spo2", "oxygen level"}, 100},
    [MEASURE_BREATHING] = {{"resp_brpm", "resp", "respiration_brpm"}, 120},
};

typedef struct {
    ReadingList *log;
    int channels[MEASURE_COUNT]; // -1 for a measure that the table lacks
    size_t row_count, impossible_count;
    bool has_rows; // even if only empty ones
} Reader;

// False if the table has none of the measures.
static bool find_channels(const SourceInfo *info, int channels[MEASURE_COUNT]) {
    bool has_any = false;
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        channels[measure] = -1;
        for (const char *const *title = COLUMNS[measure].titles; *title != NULL; title++) {
            for (size_t i = 0; i < info->channel_count && channels[measure] < 0; i++) {
                channels[measure] =
                    text_equals_ignoring_case(info->channels[i].name, *title) ? (int)i : -1;
            }
        }
        has_any = has_any || channels[measure] >= 0;
    }
    return has_any;
}

static bool take_readings(void *context, const Rows *rows, Error *error) {
    Reader *reader = context;
    if ((reader->row_count + rows->count) * (rows->width + 1) > TABLE_MOST_LOG_CELLS) {
        return fail(error,
                    "it has more than the limit of %d cells for a log of readings: keep "
                    "the part that goes with the capture",
                    TABLE_MOST_LOG_CELLS);
    }
    for (size_t row = 0; row < rows->count; row++) {
        const float *values = rows->values + row * rows->width;
        Reading reading = {.time_s = rows->times[row]};
        reader->has_rows = true;
        if (rows->lengths[row] == 0) {
            continue;
        }
        reader->row_count += isfinite(reading.time_s) || row_has_sample(values, rows->width);
        for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
            double value = reader->channels[measure] >= 0 ? values[reader->channels[measure]] : NAN;
            bool is_possible = value > 0 && value <= COLUMNS[measure].most;
            reading.value[measure] = is_possible ? value : NAN;
            reader->impossible_count += !is_possible && isfinite(value);
        }
        if (isfinite(reading.time_s) && !array_push(reader->log, reading)) {
            return fail_memory(error);
        }
    }
    return true;
}

bool reference_load(const char *log_path, ReadingList *log, Warnings *warnings, Error *error) {
    *log = (ReadingList){0};
    int descriptor = disk_open_input(log_path, error);
    if (descriptor < 0) {
        return false;
    }
    Reader reader = {.log = log};
    Decoder *decoder =
        file_input_understand(descriptor, &(FileOptions){0}, TABLE_OF_READINGS, error);
    bool has_any = decoder != NULL && find_channels(decoder_info(decoder), reader.channels);
    bool is_read = decoder != NULL && file_input_decode(descriptor, decoder, (Progress){0},
                                                        take_readings, &reader, error);
    bool has_times = is_read && reader.has_rows && decoder_timing(decoder)->kind >= TIME_SECONDS;
    decoder_destroy(decoder);
    disk_close(descriptor);
    if (!is_read || !has_times || !has_any) {
        free(log->items);
        *log = (ReadingList){0};
        return !is_read
                   ? fail(error, "%s: %s", text_input_name(log_path), error->message)
                   : fail(error,
                          "%s has no %s: a reference log needs a column time_s, and any of hr_bpm, "
                          "spo2_pct and resp_brpm",
                          log_path, has_any ? "times" : "readings");
    }
    if (reader.impossible_count > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "left out %zu of the values in %s, which no oximeter could have measured: "
                     "check that its probe stayed on",
                     reader.impossible_count, log_path);
    }
    return true;
}

static void warn_of_few_pairs(const char *path, Measure measure, size_t count, Warnings *warnings) {
    if (count == 0) {
        warnings_add(warnings, WARNING_NO_OVERLAP,
                     "no %s in %s lies at a time where the capture gives one: count the log's "
                     "times in seconds from the capture's first sample",
                     measure_key(measure), path);
    } else if (count == 1) {
        warnings_add(warnings, WARNING_NO_OVERLAP,
                     "only one %s in %s lies within the capture, which gives no limits of "
                     "agreement: log a reading every few seconds",
                     measure_key(measure), path);
    }
}

bool reference_compare(const char *log_path, const Series *series,
                       Agreement agreement[MEASURE_COUNT], Warnings *warnings, Error *error) {
    ReadingList log;
    bool is_done = reference_load(log_path, &log, warnings, error);
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        agreement[measure] = (Agreement){0};
        is_done = is_done && (agreement_measure(series, &log, measure, &agreement[measure]) ||
                              fail_memory(error));
        for (size_t i = 0; is_done && i < log.count; i++) {
            if (!isnan(log.items[i].value[measure])) {
                warn_of_few_pairs(log_path, measure, agreement[measure].count, warnings);
                break;
            }
        }
    }
    free(log.items);
    return is_done;
}
