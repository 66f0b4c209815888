#include "formats/calibration_file.h"

#include "base/ini_file.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "vitals/oxygen/haemoglobin.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CURVE_FILE_VERSION = 1 };

// Far beyond any real curve, and small enough that no SpO2 overflows.
#define LARGEST_NUMBER 1e9

#define REMEDY "make the file anew with pulselock calibrate"

typedef struct {
    const IniFile *file;
    const char *name;
    Error *error;
} Reader;

static const IniEntry *find_entry(const Reader *reader, const char *key) {
    const IniEntry *entry = ini_file_find(reader->file, key);
    if (entry == NULL) {
        error_set(reader->error, false, "%s has no '%s', so it is no whole calibration: " REMEDY,
                  reader->name, key);
    }
    return entry;
}

static bool fail_entry(const Reader *reader, const IniEntry *entry) {
    return fail(reader->error, "%s, line %d: %s cannot be '%s': " REMEDY, reader->name, entry->line,
                entry->key, entry->value);
}

static bool read_numbers(const Reader *reader, const char *key, double *numbers, size_t count,
                         double least, double most) {
    const IniEntry *entry = find_entry(reader, key);
    if (entry == NULL) {
        return false;
    }
    bool is_valid = text_to_numbers(entry->value, numbers, count) == count;
    for (size_t i = 0; i < count && is_valid; i++) {
        is_valid = numbers[i] >= least && numbers[i] <= most;
    }
    return is_valid || fail_entry(reader, entry);
}

static bool read_rising_pair(const Reader *reader, const char *key, double pair[2], double least,
                             double most) {
    return read_numbers(reader, key, pair, 2, least, most) &&
           (pair[0] < pair[1] || fail_entry(reader, find_entry(reader, key)));
}

static bool read_method(const Reader *reader, RatioMethod *method) {
    const IniEntry *entry = find_entry(reader, "ratio");
    if (entry == NULL) {
        return false;
    }
    for (*method = 0; RATIO_NAMES[*method] != NULL; ++*method) {
        if (strcmp(RATIO_NAMES[*method], entry->value) == 0) {
            return true;
        }
    }
    return fail_entry(reader, entry);
}

static bool read_calibration(const Reader *reader, Calibration *calibration) {
    double reading_count = 0;
    bool is_read =
        read_method(reader, &calibration->ratio) &&
        read_rising_pair(reader, "wavelengths_nm", calibration->wavelengths_nm,
                         HAEMOGLOBIN_SHORTEST_NM, HAEMOGLOBIN_LONGEST_NM) &&
        read_rising_pair(reader, "ratio_range", calibration->ratio_range, 0, LARGEST_NUMBER) &&
        read_rising_pair(reader, "spo2_range_pct", calibration->spo2_range_pct, 0, 100) &&
        read_numbers(reader, "readings", &reading_count, 1, 2, LARGEST_NUMBER);
    if (!is_read) {
        return false;
    }
    calibration->reading_count = (size_t)reading_count;
    calibration->left_out_error_pct = NAN;
    return ini_file_find(reader->file, "leave_one_out_error_pct") == NULL ||
           read_numbers(reader, "leave_one_out_error_pct", &calibration->left_out_error_pct, 1, 0,
                        LARGEST_NUMBER);
}

bool curve_file_read(FILE *stream, const char *name, Curve *curve, Error *error) {
    IniFile *file = malloc(sizeof *file);
    if (file == NULL) {
        return fail_memory(error);
    }
    Reader reader = {file, name, error};
    Curve found = {.kind = CURVE_CALIBRATED};
    bool is_read =
        ini_file_read(stream, name, CURVE_FILE_VERSION, file, error) &&
        find_entry(&reader, "version") != NULL &&
        read_numbers(&reader, "terms", found.terms, CURVE_TERMS, -LARGEST_NUMBER, LARGEST_NUMBER) &&
        read_calibration(&reader, &found.calibration);
    free(file);
    if (is_read) {
        text_copy(found.path, sizeof found.path, name);
        *curve = found;
    }
    return is_read;
}

bool curve_file_load(const char *path, Curve *curve, Error *error) {
    FILE *stream = fopen(path, "r");
    if (stream == NULL) {
        return fail(error,
                    "cannot read the curve %s (%s): give standard, beer-lambert, linear:A,B or a "
                    "file from pulselock calibrate",
                    path, strerror(errno));
    }
    bool is_read = curve_file_read(stream, path, curve, error);
    fclose(stream);
    return is_read;
}

bool curve_file_save(const char *path, const Curve *curve, Error *error) {
    SafeFile file;
    if (!safe_file_open(&file, path, error)) {
        return false;
    }
    const Calibration *fit = &curve->calibration;
    fprintf(file.stream,
            "; A calibration of one bench, for pulselock's --curve.\n"
            "[calibration]\n"
            "version = %d\n"
            "; SpO2 in percent is A + B*R + C*R*R.\n"
            "terms = %.9g,%.9g,%.9g\n"
            "ratio = %s\n"
            "wavelengths_nm = %.9g,%.9g\n"
            "ratio_range = %.6g,%.6g\n"
            "spo2_range_pct = %.6g,%.6g\n"
            "readings = %zu\n",
            CURVE_FILE_VERSION, curve->terms[0], curve->terms[1], curve->terms[2],
            ratio_name(fit->ratio), fit->wavelengths_nm[LED_RED], fit->wavelengths_nm[LED_IR],
            fit->ratio_range[0], fit->ratio_range[1], fit->spo2_range_pct[0],
            fit->spo2_range_pct[1], fit->reading_count);
    if (isfinite(fit->left_out_error_pct)) {
        fprintf(file.stream, "leave_one_out_error_pct = %.2f\n", fit->left_out_error_pct);
    }
    return safe_file_commit(&file, error);
}
