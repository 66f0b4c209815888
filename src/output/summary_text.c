#include "base/number.h"
#include "base/text.h"
#include "output/oxygen_text.h"
#include "output/sheet.h"
#include "output/summary.h"

#include <math.h>

enum { MOST_LISTED = 8, TEXT_SIZE = 1024 };

void summary_describe_signal(const Analysis *analysis, char *text, size_t size) {
    const FrontEnd *front = &analysis->front;
    const SourceInfo *info = &analysis->info;
    snprintf(text, size, "%s at %.8g Hz (from %s)",
             front->signal == SIGNAL_BASEBAND  ? "a plain pulse wave"
             : front->signal == SIGNAL_UNKNOWN ? "sampled"
                                               : signal_name(front->signal),
             info->rate_hz, info->rate_from);
    for (Led led = 0; led < front->led_count; led++) {
        bool is_named = front->led_count > 1 || front->signal != SIGNAL_BASEBAND;
        text_append(text, size, "%s %s ", led == 0 ? ";" : ",", is_named ? led_name(led) : "read");
        if (isfinite(front->carriers_hz[led])) {
            text_append(text, size, "at %.2f Hz ", front->carriers_hz[led]);
        } else if (front->signal == SIGNAL_MODULATED) {
            text_append(text, size, "not found");
            continue;
        }
        text_append(text, size, "from '%s'", info->channels[front->lanes[led].channel].name);
    }
    if (isfinite(front->slot_clock_hz)) {
        text_append(text, size, "; %.1f slots a second", front->slot_clock_hz);
    }
}

static void write_pulse(const Sheet *sheet, const Vitals *vitals) {
    const Pulse *pulse = &vitals->pulse;
    const Variability *hrv = &vitals->variability;
    if (isnan(pulse->heart_rate_bpm)) {
        sheet_row(sheet, "Heart rate", STYLE_STRONG, "no reading");
        return;
    }
    char uncertainty[32] = "";
    if (isfinite(pulse->heart_rate_uncertainty_bpm)) {
        text_append(uncertainty, sizeof uncertainty, " +/- %.1f",
                    fmax(pulse->heart_rate_uncertainty_bpm, 0.1));
    }
    sheet_row(sheet, "Heart rate", STYLE_STRONG, "%.1f%s bpm", pulse->heart_rate_bpm, uncertainty);
    sheet_row(sheet, "Beats", STYLE_PLAIN, "%zu, with %.0f %% of the capture usable",
              pulse->beats.count, pulse->usable_pct);
    if (isfinite(hrv->rmssd_ms) && isfinite(hrv->sdnn_ms)) {
        sheet_row(sheet, "Variability", STYLE_PLAIN, "SDNN %.0f ms, RMSSD %.0f ms, pNN50 %.0f %%",
                  hrv->sdnn_ms, hrv->rmssd_ms, hrv->pnn50_pct);
    }
    if (isfinite(vitals->respiration_brpm)) {
        sheet_row(sheet, "Breathing", STYLE_PLAIN, "%.1f a minute", vitals->respiration_brpm);
    }
}

static void write_oxygen(const Sheet *sheet, const Analysis *analysis) {
    const Vitals *vitals = &analysis->vitals;
    if (isfinite(vitals->perfusion_pct)) {
        sheet_row(sheet, "Perfusion", STYLE_PLAIN, "%.2f %%", vitals->perfusion_pct);
    }
    if (isfinite(vitals->ratio_r)) {
        sheet_row(sheet, "Ratio R", STYLE_PLAIN, "%.3f (%s)", vitals->ratio_r,
                  ratio_name(analysis->options.ratio));
    }
    if (isfinite(vitals->spo2_pct)) {
        char sum[OXYGEN_TEXT_SIZE];
        oxygen_describe_sum(analysis, sum);
        sheet_row(sheet, "SpO2", STYLE_PLAIN, "%.0f %%%s: %s", vitals->spo2_pct,
                  vitals->spo2_calibrated ? "" : ", uncalibrated", sum);
    }
    bool has_hold = isfinite(breath_hold_longest(&analysis->markers, vitals).span.end_s);
    if (isfinite(vitals->lowest_spo2_pct) && (has_hold || vitals->dips.count > 0)) {
        sheet_row(sheet, "Lowest SpO2", STYLE_PLAIN, "%.0f %%", vitals->lowest_spo2_pct);
    }
}

static void write_trend(const Sheet *sheet, const Analysis *analysis) {
    const Vitals *vitals = &analysis->vitals;
    double lowest_pct = NAN;
    double highest_pct = NAN;
    for (size_t i = 0; i < vitals->series.count; i++) {
        lowest_pct = fmin(lowest_pct, vitals->series.items[i].trend_pct);
        highest_pct = fmax(highest_pct, vitals->series.items[i].trend_pct);
    }
    bool has_no_dip = vitals->dips.count == 0 && vitals->led_count == LED_COUNT &&
                      vitals->oxygen.swap == SWAP_NONE;
    if (isfinite(lowest_pct)) {
        sheet_row(sheet, "Trend", STYLE_PLAIN, "%s from %+.1f to %+.1f %%%s",
                  oxygen_trend_name(analysis), number_round(lowest_pct, 1),
                  number_round(highest_pct, 1), has_no_dip ? ", with no dip" : "");
    }
    for (size_t i = 0; i < size_min(vitals->dips.count, MOST_LISTED); i++) {
        char text[OXYGEN_TEXT_SIZE];
        oxygen_describe_dip(analysis, &vitals->dips.items[i], text);
        sheet_row(sheet, "Dip", STYLE_STRONG, "%s", text);
    }
    if (vitals->dips.count > MOST_LISTED) {
        sheet_row(sheet, "", STYLE_PLAIN, "and %zu more, which --json lists",
                  vitals->dips.count - MOST_LISTED);
    }
}

static void write_markers(const Sheet *sheet, const Analysis *analysis) {
    const MarkerList *markers = &analysis->markers;
    for (size_t i = 0; i < size_min(markers->count, MOST_LISTED); i++) {
        const Marker *marker = &markers->items[i];
        BreathHold hold;
        if (marker_is_breath_hold(marker) && breath_hold_judge(marker, &analysis->vitals, &hold)) {
            char text[OXYGEN_TEXT_SIZE];
            oxygen_describe_hold(analysis, &hold, text);
            sheet_row(sheet, "Breath-hold", STYLE_PLAIN, "%s", text);
        } else if (marker->end_s > marker->start_s) {
            sheet_row(sheet, "Marked", STYLE_PLAIN, "%s, from %.1f to %.1f s", marker->text,
                      marker->start_s, marker->end_s);
        } else {
            sheet_row(sheet, "Marked", STYLE_PLAIN, "%s, at %.1f s", marker->text, marker->start_s);
        }
    }
    if (markers->count > MOST_LISTED) {
        sheet_row(sheet, "", STYLE_PLAIN, "and %zu more, which --json lists",
                  markers->count - MOST_LISTED);
    }
}

static void write_agreement(const Sheet *sheet, const Agreement agreement[MEASURE_COUNT]) {
    static const char *const NAMES[MEASURE_COUNT] = {"heart rate", "SpO2", "breathing"};
    static const char *const UNITS[MEASURE_COUNT] = {"bpm", "points", "a minute"};
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const Agreement *own = &agreement[measure];
        if (own->count == 0) {
            continue;
        }
        char more[96] = "";
        if (isfinite(own->lower_limit)) {
            text_append(more, sizeof more, ", limits %+.1f to %+.1f", own->lower_limit,
                        own->upper_limit);
        }
        if (isfinite(own->lag_s)) {
            text_append(more, sizeof more, ", lag %.0f s", own->lag_s);
        }
        sheet_row(sheet, "Agreement", STYLE_PLAIN,
                  "%s over %zu readings: bias %+.1f %s, RMS error %.1f%s", NAMES[measure],
                  own->count, own->bias, UNITS[measure], own->rms_error, more);
    }
}

void summary_write_text(FILE *stream, const Analysis *analysis, bool colour) {
    Sheet sheet = {stream, colour};
    char text[TEXT_SIZE];
    sheet_title(&sheet, analysis->path, analysis->front.duration_s, analysis->info.is_simulated);
    summary_describe_signal(analysis, text, sizeof text);
    sheet_row(&sheet, "Signal", STYLE_PLAIN, "%s", text);
    write_pulse(&sheet, &analysis->vitals);
    write_oxygen(&sheet, analysis);
    write_trend(&sheet, analysis);
    write_markers(&sheet, analysis);
    write_agreement(&sheet, analysis->agreement);
    sheet_warnings(&sheet, "Warning", &analysis->warnings);
    fputs(NOT_A_MEDICAL_DEVICE "\n", stream);
}
