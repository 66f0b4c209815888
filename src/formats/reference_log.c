#include "formats/reference_log.h"

#include "formats/table/table_log.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *titles[8]; // besides the measure's key; ends with NULL
    double most;           // oximeters log 0, 127, 255 or 511 while they have no reading
} LogColumn;

static const LogColumn COLUMNS[MEASURE_COUNT] = {
    [MEASURE_HEART_RATE] = {{"hr", "pr", "pulse", "bpm", "heart rate", "pulse rate"}, 250},
    [MEASURE_SPO2] = {{"spo2", "oxygen level"}, 100},
    [MEASURE_BREATHING] = {{"resp", "respiration_brpm"}, 120},
};

static const double *find_column(const TableLog *table, Measure measure) {
    const double *values = table_log_column(table, measure_key(measure));
    for (const char *const *title = COLUMNS[measure].titles; *title && !values; title++) {
        values = table_log_column(table, *title);
    }
    return values;
}

static bool take_readings(const TableLog *table, const char *path, ReadingList *log,
                          Warnings *warnings, Error *error) {
    const double *columns[MEASURE_COUNT];
    bool has_any = false;
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        columns[measure] = find_column(table, measure);
        has_any = has_any || columns[measure] != NULL;
    }
    if (table->times_s == NULL || !has_any) {
        return fail(error,
                    "%s has no %s: a reference log needs a column time_s, and any of hr_bpm, "
                    "spo2_pct and resp_brpm",
                    path, has_any ? "times" : "readings");
    }
    size_t dropped = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        Reading reading = {.time_s = table->times_s[row]};
        for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
            double value = columns[measure] != NULL ? columns[measure][row] : NAN;
            bool is_impossible = value <= 0 || value > COLUMNS[measure].most;
            reading.value[measure] = is_impossible ? NAN : value;
            dropped += is_impossible;
        }
        if (isfinite(reading.time_s) && !array_push(log, reading)) {
            return fail_memory(error);
        }
    }
    if (dropped > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "left out %zu of the values in %s, which no oximeter could have measured: "
                     "check that its probe stayed on",
                     dropped, path);
    }
    return true;
}

bool reference_load(const char *log_path, ReadingList *log, Warnings *warnings, Error *error) {
    *log = (ReadingList){0};
    TableLog table = {0};
    bool is_read = table_log_read(log_path, &table, error) &&
                   take_readings(&table, log_path, log, warnings, error);
    table_log_free(&table);
    return is_read;
}

static bool log_has(const ReadingList *log, Measure measure) {
    for (size_t i = 0; i < log->count; i++) {
        if (!isnan(log->items[i].value[measure])) {
            return true;
        }
    }
    return false;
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
        if (is_done && log_has(&log, measure)) {
            warn_of_few_pairs(log_path, measure, agreement[measure].count, warnings);
        }
    }
    free(log.items);
    return is_done;
}
