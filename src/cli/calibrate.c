#include "base/constants.h"
#include "base/number.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "cli/outputs.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "cli/vitals_options.h"
#include "formats/calibration_file.h"
#include "formats/reference_log.h"
#include "formats/table/text/timestamp.h"
#include "output/sheet.h"
#include "vitals/oxygen/calibration.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TYPED = 64 };

typedef struct {
    AnalysisOptions analysis;
    const char *output;
} Arguments;

// One operand: a capture, and what the reference oximeter read during it.
typedef struct {
    char capture[PATH_SIZE];
    const char *log;           // or NULL, with typed readings
    Reading typed[MOST_TYPED]; // a time of NaN stands for the whole capture
    size_t typed_count;
} Pairing;

typedef struct {
    const Arguments *arguments;
    Sheet sheet;
    CalibrationPoints points;
    VitalsOptions used; // for the captures so far
} Fitting;

static const Option OPTIONS[] = {
    {"output", "FILE", "the curve file to write, for --curve", option_text,
     offsetof(Arguments, output), .letter = 'o'},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"Output", OPTIONS, 0},
    READING_GROUPS(offsetof(Arguments, analysis)),
    {"Vitals", RATIO_OPTIONS, offsetof(Arguments, analysis.vitals)},
    {0},
};

// "97", or "98@20,93@1:35". A percent sign may follow a reading.
static bool parse_typed(const char *text, Pairing *pairing) {
    for (const char *end = NULL; pairing->typed_count < MOST_TYPED; text = end + 1) {
        Reading *reading = &pairing->typed[pairing->typed_count++];
        double spo2_pct = 0;
        end = number_parse(text + strspn(text, " "), '.', &spo2_pct);
        *reading = (Reading){NAN, {[MEASURE_SPO2] = spo2_pct}};
        end = end != NULL && *end == '%' ? end + 1 : end;
        if (end != NULL && end[0] == '@' && is_digit(end[1])) {
            end = stamp_parse_elapsed(end + 1, '.', &reading->time_s);
        }
        if (end == NULL || spo2_pct < REFERENCE_LOWEST_SPO2_PCT || spo2_pct > 100) {
            return false;
        }
        if (*end != ',' || isnan(reading->time_s)) {
            return *end == '\0' && (pairing->typed_count == 1 || !isnan(reading->time_s));
        }
    }
    return false;
}

static bool parse_pairing(const char *operand, Pairing *pairing, Error *error) {
    *pairing = (Pairing){0};
    const char *sign = strrchr(operand, '=');
    if (sign == NULL || sign == operand || sign[1] == '\0' || sign - operand >= PATH_SIZE) {
        return fail_usage(error,
                          "'%s' is no capture with its reading: join the oximeter's SpO2 or log "
                          "to it, as in rest.wav=98 or hold.wav=log.csv",
                          operand);
    }
    memcpy(pairing->capture, operand, (size_t)(sign - operand));
    const char *readings = sign + 1;
    if (readings[strspn(readings, "0123456789.,@%: ")] != '\0') {
        pairing->log = readings;
        return true;
    }
    return parse_typed(readings, pairing) ||
           fail_usage(error,
                      "the reading cannot be '%s': give SpO2 from %.0f to 100, as in 97.5, or up "
                      "to %d with their times, as in 98@20,93@1:35",
                      readings, REFERENCE_LOWEST_SPO2_PCT, MOST_TYPED);
}

static bool check_arguments(const Arguments *arguments, Operands operands, Error *error) {
    if (arguments->output == NULL) {
        return fail_usage(error, "calibrate needs a file for the curve: give -o FILE");
    }
    for (size_t i = 0; i < operands.count; i++) {
        Pairing pairing;
        if (!parse_pairing(operands.items[i], &pairing, error) ||
            !outputs_spare_files_read(arguments->output, pairing.capture, &arguments->analysis,
                                      error) ||
            !safe_file_spares(arguments->output, pairing.log, error)) {
            return false;
        }
    }
    return outputs_may_replace(arguments->output, KIND_CALIBRATION, error);
}

static double ratio_at(const Vitals *vitals, double time_s) {
    for (size_t i = 0; i < vitals->series.count; i++) {
        if (vitals->series.items[i].time_s == round(time_s)) {
            return vitals->series.items[i].ratio_r;
        }
    }
    return isnan(time_s) ? vitals->ratio_r : NAN;
}

static bool add_typed(Fitting *fitting, const Pairing *pairing, const Vitals *vitals,
                      Error *error) {
    for (const Reading *typed = pairing->typed; typed < pairing->typed + pairing->typed_count;
         typed++) {
        CalibrationPoint point = {ratio_at(vitals, typed->time_s), typed->value[MEASURE_SPO2]};
        char when[48] = "";
        if (!isnan(typed->time_s)) {
            text_append(when, sizeof when, " at %g s", typed->time_s);
        }
        if (isnan(point.ratio_r)) {
            terminal_note("%s gives no R%s, so the reading of %g %% is left out: see what "
                          "pulselock analyze says of it",
                          pairing->capture, when, point.spo2_pct);
            continue;
        }
        if (!array_push(&fitting->points, point)) {
            return fail_memory(error);
        }
        sheet_row(&fitting->sheet, "Reading", STYLE_PLAIN, "%g %% with R %.3f, in %s%s",
                  point.spo2_pct, point.ratio_r, pairing->capture, when);
    }
    return true;
}

static bool add_logged(Fitting *fitting, const Pairing *pairing, Analysis *analysis, Error *error) {
    ReadingList log;
    size_t before = fitting->points.count;
    double lag_s = 0;
    bool is_done = reference_load(pairing->log, &log, &analysis->warnings, error) &&
                   (calibration_add_log(&fitting->points, &analysis->vitals.series, &log, &lag_s) ||
                    fail_memory(error));
    free(log.items);
    if (is_done && fitting->points.count == before) {
        terminal_note("%s has no SpO2 at a time where %s gives R, so it is left out: count the "
                      "log's times in seconds from the capture's first sample",
                      pairing->log, pairing->capture);
    } else if (is_done) {
        char lag[32] = "";
        if (lag_s != 0) {
            text_append(lag, sizeof lag, ", with a lag of %.0f s", lag_s);
        }
        sheet_row(&fitting->sheet, "Readings", STYLE_PLAIN, "%zu from %s%s",
                  fitting->points.count - before, pairing->log, lag);
    }
    return is_done;
}

static bool add_capture(Fitting *fitting, const char *operand, Error *error) {
    Pairing pairing;
    Analysis *analysis =
        parse_pairing(operand, &pairing, error)
            ? analysis_of_file(pairing.capture, &fitting->arguments->analysis, error)
            : NULL;
    if (analysis == NULL) {
        return false;
    }
    double red_nm = analysis->options.wavelengths_nm[LED_RED];
    bool is_done = fitting->points.count == 0 || red_nm == fitting->used.wavelengths_nm[LED_RED] ||
                   fail(error,
                        "%s is another kind of signal than the captures before it, and a curve "
                        "holds for one bench: if it is the same bench, give --wavelengths",
                        pairing.capture);
    fitting->used = analysis->options;
    is_done =
        is_done && (pairing.log != NULL ? add_logged(fitting, &pairing, analysis, error)
                                        : add_typed(fitting, &pairing, &analysis->vitals, error));
    // Breathing does not bear on the fit, and the range of the standard curve is what it replaces.
    for (size_t i = 0; is_done && i < analysis->warnings.count; i++) {
        const Warning *warning = &analysis->warnings.items[i];
        if (warning->code != WARNING_NO_BREATHING && warning->code != WARNING_OUT_OF_RANGE) {
            terminal_note("%s: %s", analysis->path, warning->message);
        }
    }
    analysis_destroy(analysis);
    return is_done;
}

static void print_curve(const Sheet *sheet, const Curve *curve, const char *path) {
    const Calibration *fit = &curve->calibration;
    char formula[CURVE_TEXT_SIZE] = "";
    curve_append_formula(curve, formula, sizeof formula);
    sheet_row(sheet, "Curve", STYLE_STRONG, "SpO2 = %s", formula);
    sheet_row(sheet, "Range", STYLE_PLAIN, "%.0f to %.0f %%, R %.3f to %.3f (%s, %g and %g nm)",
              fit->spo2_range_pct[0], fit->spo2_range_pct[1], fit->ratio_range[0],
              fit->ratio_range[1], ratio_name(fit->ratio), fit->wavelengths_nm[LED_RED],
              fit->wavelengths_nm[LED_IR]);
    if (!isnan(fit->left_out_error_pct)) {
        sheet_row(sheet, "Error", STYLE_PLAIN,
                  "%.1f points RMS, with each of %zu readings left out in turn",
                  fit->left_out_error_pct, fit->reading_count);
    }
    if (sheet->stream == stdout) {
        sheet_row(sheet, "Use", STYLE_PLAIN, "--curve %s, on this bench; it is no medical device",
                  path);
    }
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.analysis = analysis_default_options()};
    Operands operands;
    Error error;
    if (!command_parse(&CALIBRATE_COMMAND, argc, argv, &arguments, &operands, &error) ||
        !check_arguments(&arguments, operands, &error)) {
        return terminal_fail(&error);
    }
    FILE *stream = strcmp(arguments.output, "-") == 0 ? stderr : stdout;
    Fitting fitting = {&arguments, .sheet = {stream, terminal_has_colour(stream)}};
    bool is_done = true;
    for (size_t i = 0; i < operands.count && is_done; i++) {
        is_done = add_capture(&fitting, operands.items[i], &error);
    }
    Curve curve;
    Warnings warnings = {0};
    is_done = is_done &&
              calibration_fit(&fitting.points, &fitting.used, &curve, &warnings, &error) &&
              curve_file_save(arguments.output, &curve, &error);
    free(fitting.points.items);
    if (!is_done) {
        return terminal_fail(&error);
    }
    print_curve(&fitting.sheet, &curve, arguments.output);
    terminal_warn(&warnings);
    return STATUS_DONE;
}

const Command CALIBRATE_COMMAND = {
    .name = "calibrate",
    .synopsis = "CAPTURE=READINGS... -o FILE",
    .summary = "Fit SpO2 to the readings of a reference oximeter",
    .details = "READINGS is what an oximeter on another finger showed: one SpO2 for the whole "
               "capture, several as SPO2@TIME (65 or 1:05) with commas between, or a log with the "
               "columns time_s and spo2_pct. The readings must span 3 points or more.",
    .example = "pulselock calibrate rest.wav=98 low.wav=91 -o bench.ini\n"
               "pulselock calibrate hold.wav=98@20,95@1:20,92@1:35 -o bench.ini\n"
               "pulselock calibrate hold.wav=oximeter.csv -o bench.ini\n"
               "pulselock analyze next.wav --curve bench.ini",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .groups = GROUPS,
    .run = run,
};
