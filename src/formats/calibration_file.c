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

// An entry of the file. The two numbers of a pair have to rise.
typedef struct {
    const char *key;
    double *numbers; // NULL for the name of the ratio
    size_t count;
    double least, most;
    bool is_optional;
} Field;

static bool read_field(const Field *field, const char *text, RatioMethod *method) {
    if (field->numbers == NULL) {
        while (RATIO_NAMES[*method] != NULL && !text_equals_loosely(RATIO_NAMES[*method], text)) {
            ++*method;
        }
        return RATIO_NAMES[*method] != NULL;
    }
    bool is_valid = text_to_numbers(text, field->numbers, field->count) == field->count;
    for (size_t i = 0; i < field->count && is_valid; i++) {
        is_valid = field->numbers[i] >= field->least && field->numbers[i] <= field->most;
    }
    return is_valid && (field->count != 2 || field->numbers[0] < field->numbers[1]);
}

bool curve_file_read(FILE *stream, const char *name, Curve *curve, Error *error) {
    Curve found = {.kind = CURVE_CALIBRATED, .calibration.left_out_error_pct = NAN};
    Calibration *fit = &found.calibration;
    double reading_count = 0;
    const Field fields[] = {
        {"version", &(double){0}, 1, 1, CURVE_FILE_VERSION, false},
        {"terms", found.terms, CURVE_TERMS, -LARGEST_NUMBER, LARGEST_NUMBER, false},
        {.key = "ratio"},
        {"wavelengths_nm", fit->wavelengths_nm, 2, HAEMOGLOBIN_SHORTEST_NM, HAEMOGLOBIN_LONGEST_NM,
         false},
        {"ratio_range", fit->ratio_range, 2, 0, LARGEST_NUMBER, false},
        {"spo2_range_pct", fit->spo2_range_pct, 2, 0, 100, false},
        {"readings", &reading_count, 1, 2, LARGEST_NUMBER, false},
        {"leave_one_out_error_pct", &fit->left_out_error_pct, 1, 0, LARGEST_NUMBER, true}};
    IniFile *file = malloc(sizeof *file);
    bool is_read = file != NULL ? ini_file_read(stream, name, CURVE_FILE_VERSION, file, error)
                                : fail_memory(error);
    for (const Field *field = fields; is_read && field < fields + COUNT_OF(fields); field++) {
        const IniEntry *entry = ini_file_find(file, field->key);
        if (entry == NULL && !field->is_optional) {
            is_read = fail(error, "%s has no '%s', so it is no whole calibration: " REMEDY, name,
                           field->key);
        } else if (entry != NULL && !read_field(field, entry->value, &fit->ratio)) {
            is_read = fail(error, "%s, line %d: %s cannot be '%s': " REMEDY, name, entry->line,
                           field->key, entry->value);
        }
    }
    free(file);
    if (is_read) {
        fit->reading_count = (size_t)reading_count;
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
