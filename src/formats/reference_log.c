#include "formats/reference_log.h"

#include "base/os/disk.h"
#include "base/text.h"
#include "formats/file_input.h"

#include <math.h>
#include <stdlib.h>

enum { MINUTE_S = 60, HOUR_S = 3600 };

typedef struct {
    const char *words;  // that a title may have
    double least, most; // oximeters log 0, 127, 255 or 511 while they have no reading
} LogColumn;

// A word ends at a digit or a capital, so "SpO2" has the words "sp" and "o".
static const LogColumn COLUMNS[MEASURE_COUNT] = {
    [MEASURE_HEART_RATE] = {"hr pr pulse puls bpm prbpm heart heartrate pulserate", 20, 250},
    [MEASURE_SPO2] = {"o sp spo sao oxygen sat sats saturation", REFERENCE_LOWEST_SPO2_PCT, 100},
    [MEASURE_BREATHING] = {"resp respiration respiratory breathing breaths brpm", 1, 120},
};

// A column with such a word says something about a measure, and is not that measure.
static const char OTHER_WORDS[] = "valid status quality confidence alarm reminder change strength";

// No log that a person types is over so soon.
static const double SHORTEST_LOG_S = 10;

typedef struct {
    ReadingList *log;
    int channels[MEASURE_COUNT]; // -1 for a measure that the table lacks
    size_t row_count, untimed_count;
    bool has_rows; // even if only empty ones
    Warnings doubts;
} Reader;

// "Resp (bpm)" is breathing, so the later measures are tried first. MEASURE_COUNT for none.
static Measure measure_of(const Channel *channel) {
    for (int measure = MEASURE_COUNT - 1; measure >= 0; measure--) {
        if (!name_has_word(channel->name, OTHER_WORDS) &&
            (name_has_word(channel->name, COLUMNS[measure].words) ||
             name_has_word(channel->unit, COLUMNS[measure].words))) {
            return (Measure)measure;
        }
    }
    return MEASURE_COUNT;
}

// False if the table has none of the measures.
static bool find_channels(const SourceInfo *info, Reader *reader) {
    int *channels = reader->channels;
    const char *unknown = NULL;
    bool has_any = false;
    for (size_t i = 0; i < info->channel_count; i++) {
        const char *name = info->channels[i].name;
        Measure measure = measure_of(&info->channels[i]);
        has_any = has_any || measure < MEASURE_COUNT;
        if (measure == MEASURE_COUNT) {
            unknown = unknown != NULL || name_has_word(name, "note notes comment") ? unknown : name;
        } else if (channels[measure] < 0 || text_equals_loosely(name, measure_key(measure))) {
            channels[measure] = (int)i;
        } else {
            warnings_add(&reader->doubts, WARNING_AMBIGUOUS,
                         "column '%s' is used and '%s' is not: title the right one %s",
                         info->channels[channels[measure]].name, name, measure_key(measure));
        }
    }
    if (unknown != NULL && (channels[MEASURE_SPO2] < 0 || channels[MEASURE_HEART_RATE] < 0)) {
        warnings_add(&reader->doubts, WARNING_DROPPED,
                     "column '%s' is not used: if it holds readings, title it hr_bpm, spo2_pct or "
                     "resp_brpm",
                     unknown);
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
        reader->untimed_count += !isfinite(reading.time_s) && row_has_sample(values, rows->width);
        for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
            int channel = reader->channels[measure];
            reading.value[measure] = channel >= 0 ? values[channel] : NAN;
        }
        if (isfinite(reading.time_s) && !array_push(reader->log, reading)) {
            return fail_memory(error);
        }
    }
    return true;
}

// SpO2 that is never above 1 is a fraction. Returns how many values were impossible.
static size_t settle_values(ReadingList *log, Warnings *doubts) {
    double most_spo2 = 0;
    for (size_t i = 0; i < log->count; i++) {
        most_spo2 = fmax(most_spo2, log->items[i].value[MEASURE_SPO2]);
    }
    bool are_fractions = most_spo2 > 0 && most_spo2 <= 1;
    if (are_fractions) {
        warnings_add(doubts, WARNING_AMBIGUOUS,
                     "SpO2 is never above 1, so %g is taken as %g %%: type it in percent",
                     most_spo2, 100 * most_spo2);
    }
    size_t impossible_count = 0;
    for (Reading *reading = log->items; reading < log->items + log->count; reading++) {
        for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
            double value = reading->value[measure];
            value = are_fractions && measure == MEASURE_SPO2 ? number_round(100 * value, 3) : value;
            bool is_possible = value >= COLUMNS[measure].least && value <= COLUMNS[measure].most;
            reading->value[measure] = is_possible ? value : NAN;
            impossible_count += !is_possible && !isnan(value);
        }
    }
    return impossible_count;
}

// Times are seconds or a stopwatch's. Only a time of day has to be counted from the first row.
static void settle_times(ReadingList *log, const Timing *timing, Stamp stamp, Warnings *doubts) {
    bool is_clock = timing->kind == TIME_CLOCK;
    double shift_s = is_clock && !stamp.has_date ? stamp.seconds : 0;
    double first_s = log->items[0].time_s + shift_s;
    double last_s = log->items[log->count - 1].time_s + shift_s;
    // A spreadsheet takes a typed 1:05 for hours and minutes, and saves 01:05:00.
    bool are_hours = log->count > 1 && (is_clock ? !stamp.has_date : timing->unit_s > HOUR_S);
    bool goes_back = false;
    for (size_t i = 1; i < log->count; i++) {
        double step_s = log->items[i].time_s - log->items[i - 1].time_s;
        are_hours = are_hours && step_s > 1.5 * MINUTE_S && fabs(remainder(step_s, MINUTE_S)) < 0.5;
        goes_back = goes_back || step_s < 0;
    }
    if (are_hours) {
        warnings_add(doubts, WARNING_AMBIGUOUS,
                     "a time such as 01:05:00 is taken as 1:05 on a stopwatch: type seconds");
    } else if (is_clock ? stamp.has_date || first_s >= HOUR_S
                        : is_unix_time(first_s) || (timing->unit_s > HOUR_S && first_s >= HOUR_S)) {
        shift_s = -log->items[0].time_s;
        warnings_add(
            doubts, WARNING_AMBIGUOUS,
            "the times of day are counted from the first row: if the capture did not start "
            "then, give them in seconds from its first sample");
    } else if (timing->unit_s == 1 && log->count > 2 && last_s < SHORTEST_LOG_S) {
        warnings_add(doubts, WARNING_AMBIGUOUS,
                     "the times are taken as seconds, and end at %g: if they are minutes, title "
                     "them time_min or type them as 1:30",
                     last_s);
    }
    if (goes_back) {
        warnings_add(doubts, WARNING_UNEVEN_TIMING,
                     "the time goes back, and each row is taken at its own time: look for a slip");
    }
    for (Reading *reading = log->items; reading < log->items + log->count; reading++) {
        reading->time_s = (reading->time_s + shift_s) / (are_hours ? MINUTE_S : 1);
    }
}

// The options that settle a doubt about a capture do not reach its log.
static void pass_on(const Warnings *doubts, const char *log_path, Warnings *warnings) {
    for (const Warning *doubt = doubts->items; doubt < doubts->items + doubts->count; doubt++) {
        const char *option = strstr(doubt->message, "give --decimal");
        warnings_add(warnings, doubt->code, "in %s, %.*s%s", text_input_name(log_path),
                     option != NULL ? (int)(option - doubt->message) : WARNING_MESSAGE_SIZE,
                     doubt->message, option != NULL ? "retype it with decimal points" : "");
    }
}

bool reference_load(const char *log_path, ReadingList *log, Warnings *warnings, Error *error) {
    *log = (ReadingList){0};
    int descriptor = disk_open_input(log_path, error);
    if (descriptor < 0) {
        return false;
    }
    Reader reader = {log, .channels = {-1, -1, -1}};
    Decoder *decoder =
        file_input_understand(descriptor, &(FileOptions){0}, TABLE_OF_READINGS, error);
    bool has_any = decoder != NULL && find_channels(decoder_info(decoder), &reader);
    bool is_read = decoder != NULL && file_input_decode(descriptor, decoder, (Progress){0},
                                                        take_readings, &reader, error);
    bool has_times = is_read && reader.has_rows && decoder_timing(decoder)->kind >= TIME_SECONDS;
    if (has_times && log->count > 0) {
        decoder_warn(decoder, &reader.doubts);
        settle_times(log, decoder_timing(decoder), decoder_first_stamp(decoder), &reader.doubts);
    }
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
    size_t impossible_count = log->count > 0 ? settle_values(log, &reader.doubts) : 0;
    if (reader.untimed_count > 0) {
        warnings_add(&reader.doubts, WARNING_DROPPED,
                     "%zu of the rows with readings had no time, and are left out: fill it in",
                     reader.untimed_count);
    }
    pass_on(&reader.doubts, log_path, warnings);
    if (impossible_count > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "left out %zu of the values in %s, which no oximeter could have measured: "
                     "check that its probe stayed on",
                     impossible_count, log_path);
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
