#include "output/tables.h"

#include "base/text.h"
#include "instrument/breath_hold.h"
#include "output/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char SUMMARY_TITLES[] =
    "file,signal,rate_hz,duration_s,usable_pct,heart_rate_bpm,heart_rate_uncertainty_bpm,beats,"
    "respiration_brpm,mean_ibi_ms,sdnn_ms,rmssd_ms,pnn50_pct,perfusion_pct,ratio_r,spo2_pct,"
    "spo2_calibrated,dips,deepest_dip_pct,deepest_nadir_s,simulated,warnings,error";
// Columns keep their places, so later ones follow the error.
static const char HOLD_TITLES[] =
    ",hold_s,lowest_spo2_pct,spo2_fall_pct,evidence,smallest_fall_pct";

void tables_write_beats(FILE *stream, const Analysis *analysis) {
    const BeatList *beats = &analysis->vitals.pulse.beats;
    Csv csv = {.stream = stream};
    csv_header(&csv, "time_s,ibi_ms,ratio_r,good");
    for (size_t i = 0; i < beats->count; i++) {
        csv_fixed(&csv, beats->items[i].time_s, 4);
        csv_fixed(&csv, beats->items[i].ibi_ms, 1);
        csv_fixed(&csv, beats->items[i].ratio_r, 4);
        csv_fixed(&csv, beats->items[i].good, 0);
        csv_end_row(&csv);
    }
    csv_flush(&csv);
}

void tables_write_series(FILE *stream, const Analysis *analysis) {
    const Series *series = &analysis->vitals.series;
    Csv csv = {.stream = stream};
    csv_header(
        &csv,
        "time_s,hr_bpm,resp_brpm,trend_pct,ratio_r,spo2_pct,perfusion_pct,status,spo2_change_pct");
    for (size_t i = 0; i < series->count; i++) {
        const Second *second = &series->items[i];
        csv_fixed(&csv, second->time_s, 0);
        csv_fixed(&csv, second->hr_bpm, 2);
        csv_fixed(&csv, second->resp_brpm, 2);
        csv_fixed(&csv, second->trend_pct, 3);
        csv_fixed(&csv, second->ratio_r, 4);
        csv_fixed(&csv, second->spo2_pct, 2);
        csv_fixed(&csv, second->perfusion_pct, 3);
        csv_text(&csv, quality_name(second->quality));
        csv_fixed(&csv, second->spo2_change_pct, 2);
        csv_end_row(&csv);
    }
    csv_flush(&csv);
}

bool tables_write_wave(FILE *stream, const Analysis *analysis, Error *error) {
    const Light *light = &analysis->light;
    size_t count = light->led[0].count;
    float *waves = malloc((LED_COUNT * count + 1) * sizeof *waves);
    if (waves == NULL) {
        return fail_memory(error);
    }
    for (Led led = 0; count > 0 && led < light->led_count; led++) {
        vitals_shown_wave(light, led, &analysis->options, waves + led * count);
    }
    Csv csv = {.stream = stream};
    csv_header(&csv, light->led_count > 1 ? "time_s,red,ir" : "time_s,ppg");
    for (size_t i = 0; i < count; i++) {
        csv_fixed(&csv, light_time_s(light, (double)i), 3);
        for (Led led = 0; led < light->led_count; led++) {
            csv_significant(&csv, waves[led * count + i], 6);
        }
        csv_end_row(&csv);
    }
    csv_flush(&csv);
    free(waves);
    return true;
}

static void put_time_domain(Csv *csv, const Variability *hrv) {
    csv_fixed(csv, hrv->mean_ibi_ms, 1);
    csv_fixed(csv, hrv->sdnn_ms, 1);
    csv_fixed(csv, hrv->rmssd_ms, 1);
    csv_fixed(csv, hrv->pnn50_pct, 1);
}

void tables_write_variability(FILE *stream, const Analysis *analysis, double window_s) {
    Csv csv = {.stream = stream};
    csv_header(
        &csv, "start_s,end_s,intervals,mean_ibi_ms,sdnn_ms,rmssd_ms,pnn50_pct,sd1_ms,sd2_ms,lf_hf");
    for (size_t i = 0; (double)i * window_s < analysis->front.duration_s; i++) {
        double start_s = analysis->light.start_s + (double)i * window_s;
        double end_s =
            fmin(start_s + window_s, analysis->light.start_s + analysis->front.duration_s);
        Variability hrv = variability_measure(&analysis->vitals.pulse.beats, start_s, end_s);
        csv_fixed(&csv, start_s, 2);
        csv_fixed(&csv, end_s, 2);
        csv_fixed(&csv, (double)hrv.interval_count, 0);
        put_time_domain(&csv, &hrv);
        csv_fixed(&csv, hrv.sd1_ms, 1);
        csv_fixed(&csv, hrv.sd2_ms, 1);
        csv_fixed(&csv, hrv.lf_hf, 3);
        csv_end_row(&csv);
    }
    csv_flush(&csv);
}

void tables_write_summary_header(FILE *stream) {
    fprintf(stream, "%s%s\n", SUMMARY_TITLES, HOLD_TITLES);
}

static void put_dips(Csv *csv, const DipList *dips) {
    Dip deepest = {.depth_pct = NAN, .nadir_s = NAN};
    for (size_t i = 0; i < dips->count; i++) {
        deepest = dips->items[i].depth_pct <= deepest.depth_pct ? deepest : dips->items[i];
    }
    csv_fixed(csv, (double)dips->count, 0);
    csv_fixed(csv, deepest.depth_pct, 2);
    csv_fixed(csv, deepest.nadir_s, 1);
}

// The fall is that of the marked hold, or with none marked the largest.
static void put_hold(Csv *csv, const Analysis *analysis) {
    const Vitals *vitals = &analysis->vitals;
    BreathHold hold = breath_hold_longest(&analysis->markers, vitals);
    const Dip *dip =
        isnan(hold.span.end_s) ? largest_dip(&vitals->dips, (Span){-INFINITY, INFINITY}) : hold.dip;
    csv_fixed(csv, hold.span.end_s - hold.span.start_s, 1);
    csv_fixed(csv, vitals->lowest_spo2_pct, 2);
    csv_fixed(csv, dip != NULL ? dip->spo2_fall_pct : NAN, 2);
    csv_text(csv, dip != NULL ? evidence_name(dip->evidence) : "");
    csv_fixed(csv, hold.least_fall_pct, 1);
}

static void put_warning_names(Csv *csv, const Warnings *warnings) {
    char names[MOST_WARNINGS * 24] = "";
    for (size_t i = 0; i < warnings->count; i++) {
        const char *name = warning_name(warnings->items[i].code);
        if (strstr(names, name) == NULL) {
            text_append(names, sizeof names, "%s%s", i > 0 ? " " : "", name);
        }
    }
    csv_text(csv, names);
}

void tables_write_summary_row(FILE *stream, const Analysis *analysis) {
    const Vitals *vitals = &analysis->vitals;
    SignalKind signal = analysis->front.signal;
    Csv csv = {.stream = stream};
    csv_text(&csv, analysis->path);
    csv_text(&csv, signal != SIGNAL_UNKNOWN ? signal_name(signal) : "");
    csv_fixed(&csv, analysis->info.rate_hz, 3);
    csv_fixed(&csv, analysis->front.duration_s, 2);
    csv_fixed(&csv, vitals->pulse.usable_pct, 1);
    csv_fixed(&csv, vitals->pulse.heart_rate_bpm, 2);
    csv_fixed(&csv, vitals->pulse.heart_rate_uncertainty_bpm, 2);
    csv_fixed(&csv, (double)vitals->pulse.beats.count, 0);
    csv_fixed(&csv, vitals->respiration_brpm, 1);
    put_time_domain(&csv, &vitals->variability);
    csv_fixed(&csv, vitals->perfusion_pct, 3);
    csv_fixed(&csv, vitals->ratio_r, 4);
    csv_fixed(&csv, vitals->spo2_pct, 2);
    csv_fixed(&csv, vitals->spo2_calibrated, 0);
    put_dips(&csv, &vitals->dips);
    csv_fixed(&csv, analysis->info.is_simulated, 0);
    put_warning_names(&csv, &analysis->warnings);
    csv_text(&csv, "");
    put_hold(&csv, analysis);
    csv_end_row(&csv);
    csv_flush(&csv);
}

static void skip_columns(Csv *csv, const char *titles) {
    for (; *titles != '\0'; titles++) {
        if (*titles == ',') {
            csv_text(csv, "");
        }
    }
}

void tables_write_failure_row(FILE *stream, const char *path, const Error *failure) {
    Csv csv = {.stream = stream};
    csv_text(&csv, path);
    skip_columns(&csv, strchr(SUMMARY_TITLES, ',') + 1);
    csv_text(&csv, failure->message);
    skip_columns(&csv, HOLD_TITLES);
    csv_end_row(&csv);
    csv_flush(&csv);
}
