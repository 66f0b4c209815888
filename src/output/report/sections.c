#include "output/report/sections.h"

#include "base/number.h"
#include "instrument/chain_response.h"
#include "output/checkup_sheet.h"
#include "output/oxygen_text.h"
#include "output/report/html.h"
#include "output/summary.h"

#include <math.h>

// The summary beside the page has every one.
enum { MOST_ROWS = 20 };

static void write_cell(FILE *stream, double value, int decimals, const char *unit) {
    if (isfinite(value)) {
        html_element(stream, "td", "%.*f %s", decimals, number_round(value, decimals), unit);
    } else {
        html_element(stream, "td", "–");
    }
}

static void write_readings(FILE *stream, const Vitals *vitals) {
    const Variability *hrv = &vitals->variability;
    const Pulse *pulse = &vitals->pulse;
    char rate_unit[32] = "bpm";
    if (isfinite(pulse->heart_rate_uncertainty_bpm)) {
        snprintf(rate_unit, sizeof rate_unit, "± %.1f bpm",
                 fmax(pulse->heart_rate_uncertainty_bpm, 0.1));
    }
    const struct {
        const char *name;
        double value;
        int decimals;
        const char *unit;
    } readings[] = {
        {"Heart rate", pulse->heart_rate_bpm, 1, rate_unit},
        {"Beats", (double)pulse->beats.count, 0, ""},
        {"Usable share", pulse->usable_pct, 0, "%"},
        {"Breathing rate", vitals->respiration_brpm, 1, "per min"},
        {"Perfusion", vitals->perfusion_pct, 2, "%"},
        {"Ratio R", vitals->ratio_r, 3, ""},
        {vitals->spo2_calibrated ? "SpO2, calibrated" : "SpO2, uncalibrated", vitals->spo2_pct, 0,
         "%"},
        {"Lowest SpO2", vitals->lowest_spo2_pct, 0, "%"},
        {"Mean interval", hrv->mean_ibi_ms, 1, "ms"},
        {"SDNN", hrv->sdnn_ms, 1, "ms"},
        {"RMSSD", hrv->rmssd_ms, 1, "ms"},
        {"pNN50", hrv->pnn50_pct, 1, "%"},
        {"SD1", hrv->sd1_ms, 1, "ms"},
        {"SD2", hrv->sd2_ms, 1, "ms"},
        {"LF/HF", hrv->lf_hf, 2, ""},
    };
    bool is_any_missing = false;
    fputs("<div class=\"readings\">\n<table>\n", stream);
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        fprintf(stream, "%s<tr><th>%s</th>",
                i == (COUNT_OF(readings) + 1) / 2 ? "</table>\n<table>\n" : "", readings[i].name);
        write_cell(stream, readings[i].value, readings[i].decimals, readings[i].unit);
        is_any_missing |= !isfinite(readings[i].value);
    }
    fputs("</table>\n</div>\n", stream);
    if (is_any_missing) {
        html_element(stream, "small", "A dash stands for a value that this capture cannot give.");
    }
}

static void end_table(FILE *stream, size_t row_count) {
    fputs("</table>\n", stream);
    if (row_count > MOST_ROWS) {
        html_element(stream, "small", "And %zu more, in summary.json.", row_count - MOST_ROWS);
    }
}

static void write_dips(FILE *stream, const DipList *dips) {
    fputs("<table>\n<thead><tr><th>Dip<td>Start<td>Nadir<td>Recovered<td>Fall of SpO2"
          "<td>Fall of red/IR<td>Seen in</thead>\n",
          stream);
    for (size_t i = 0; i < size_min(dips->count, MOST_ROWS); i++) {
        fprintf(stream, "<tr><th>%zu</th>", i + 1);
        write_cell(stream, dips->items[i].start_s, 0, "s");
        write_cell(stream, dips->items[i].nadir_s, 0, "s");
        write_cell(stream, dips->items[i].recovered_s, 0, "s");
        write_cell(stream, dips->items[i].spo2_fall_pct, 1, "points");
        write_cell(stream, dips->items[i].depth_pct, 1, "%");
        html_element(stream, "td", "%s", oxygen_evidence_phrase(dips->items[i].evidence));
    }
    end_table(stream, dips->count);
}

static void write_holds(FILE *stream, const Analysis *analysis) {
    for (size_t i = 0; i < size_min(analysis->markers.count, MOST_ROWS); i++) {
        const Marker *marker = &analysis->markers.items[i];
        BreathHold hold;
        if (marker_is_breath_hold(marker) && breath_hold_judge(marker, &analysis->vitals, &hold)) {
            char text[OXYGEN_TEXT_SIZE];
            oxygen_describe_hold(analysis, &hold, text);
            html_element(stream, "p", "The breath was held for %s", text);
        }
    }
}

void sections_write_markers(FILE *stream, const MarkerList *markers, const FigureOptions *marked) {
    if (markers->count == 0) {
        return;
    }
    fputs("<table>\n<thead><tr><th>Marker<td>From<td>To</thead>\n", stream);
    for (size_t i = 0; i < size_min(markers->count, MOST_ROWS); i++) {
        fputs("<tr>", stream);
        const Marker *named = marked != NULL ? figure_mark_for(marked, markers, i) : NULL;
        html_element(stream, "th", "%s", (named != NULL ? named : &markers->items[i])->text);
        write_cell(stream, markers->items[i].start_s, 1, "s");
        write_cell(stream, markers->items[i].end_s, 1, "s");
    }
    end_table(stream, markers->count);
}

static void write_agreement(FILE *stream, const Agreement agreement[MEASURE_COUNT]) {
    static const char *const NAMES[MEASURE_COUNT] = {"Heart rate (bpm)", "SpO2 (%)",
                                                     "Breathing rate (per min)"};
    size_t rows = 0;
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const Agreement *own = &agreement[measure];
        if (own->count == 0) {
            continue;
        }
        if (rows++ == 0) {
            fputs("<table>\n<thead><tr><th>Against the reference<td>Pairs<td>Lag<td>Bias"
                  "<td>Lower limit<td>Upper limit<td>RMS error</thead>\n",
                  stream);
        }
        fprintf(stream, "<tr><th>%s</th><td>%zu</td>", NAMES[measure], own->count);
        write_cell(stream, own->lag_s, 0, "s");
        double values[] = {own->bias, own->lower_limit, own->upper_limit, own->rms_error};
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            write_cell(stream, values[i], 1, "");
        }
    }
    if (rows > 0) {
        end_table(stream, rows);
    }
}

void sections_write_results(FILE *stream, const Analysis *analysis, const FigureOptions *marked) {
    write_readings(stream, &analysis->vitals);
    write_holds(stream, analysis);
    if (analysis->vitals.dips.count > 0) {
        write_dips(stream, &analysis->vitals.dips);
    }
    sections_write_markers(stream, &analysis->markers, marked);
    write_agreement(stream, analysis->agreement);
}

static void write_result(void *stream, const char *label, const char *text) {
    html_element(stream, "dt", "%s", label);
    html_element(stream, "dd", "%s", text);
}

// To three digits, since a level may be anything from microvolts to counts.
static void write_level(FILE *stream, double value, const char *unit) {
    if (isfinite(value)) {
        html_element(stream, "td", "%.3g %s", value, unit);
    } else {
        html_element(stream, "td", "–");
    }
}

void sections_write_stage(FILE *stream, const Checkup *checkup) {
    bool has_light = checkup->stage == BUILD_DETECTOR;
    fputs("<dl>\n", stream);
    checkup_list_results(checkup, "±", write_result, stream);
    fprintf(stream, "</dl>\n<table>\n<thead><tr><th>Channel<td>Lowest<td>Highest<td>Mean%s",
            has_light ? "<td>Room light<td>Headroom" : "");
    for (Led led = 0; led < checkup->carriers.count; led++) {
        fprintf(stream, "<td>%s tone", led == LED_RED ? "Red" : "IR");
    }
    fputs("</thead>\n", stream);
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        const ChannelCheck *channel = &checkup->channels[i];
        const char *unit = checkup->info.channels[i].unit;
        fputs("<tr>", stream);
        html_element(stream, "th", "%s", checkup->info.channels[i].name);
        write_level(stream, channel->low, unit);
        write_level(stream, channel->high, unit);
        write_level(stream, channel->offset, unit);
        if (has_light) {
            write_level(stream, channel->room_light, unit);
            write_level(stream, channel->headroom, unit);
        }
        for (Led led = 0; led < checkup->carriers.count; led++) {
            write_level(stream, channel->carriers[led].amplitude, unit);
        }
    }
    fputs("</table>\n", stream);
    html_element(stream, "small",
                 "A tone is given by its peak amplitude, averaged over the capture.");
}

static void write_front_end(FILE *stream, const FrontEnd *front) {
    if (front->signal == SIGNAL_MODULATED) {
        char chain[ERROR_MESSAGE_SIZE];
        chain_response_describe(front->order, front->tau_s, chain, sizeof chain);
        fputs("<dt>Lock-in</dt>", stream);
        html_element(
            stream, "dd",
            "Each carrier was sought in the spectrum, and followed as it drifted. The signal "
            "was mixed with its sine and cosine and filtered by %zu single-pole section%s "
            "with a time constant of %.3g ms, which alone have a noise bandwidth of %.3g Hz and "
            "settle to 99 %% in %.3g ms. An anti-alias filter then brought it to %d samples a "
            "second, "
            "so %s. The delay is taken out, and levels are peak amplitudes.",
            front->order, front->order == 1 ? "" : "s", 1000 * front->tau_s,
            front->noise_bandwidth_hz, 1000 * front->settling_s, LIGHT_RATE_HZ, chain);
    } else if (front->signal == SIGNAL_MULTIPLEXED) {
        fputs("<dt>Time slots</dt>", stream);
        html_element(stream, "dd",
                     "The slot clock was recovered from the signal. Each LED's slot was read once "
                     "it had settled, less the room light of the dark slots, and brought to %d "
                     "samples a second.",
                     LIGHT_RATE_HZ);
    }
}

static void write_oxygen(FILE *stream, const Analysis *analysis) {
    char sum[OXYGEN_TEXT_SIZE];
    oxygen_describe_sum(analysis, sum);
    fputs("<dt>Oxygen</dt>", stream);
    if (analysis->light.led_count < LED_COUNT) {
        html_element(
            stream, "dd",
            "This capture has one LED. The trend is its level with the pulse smoothed out, "
            "as a change from the start. R, SpO2 and dips take two LEDs, since a deep "
            "breath moves one level as much as oxygen does.");
        return;
    }
    html_element(
        stream, "dd",
        "The trend is the ratio of red to IR light with the pulse and sudden steps taken out, as a "
        "change from the start. R (%s) is %s. A dip rests on R where the pulse is strong enough, "
        "and on the trend where it is not. From R to SpO2: %s.%s",
        ratio_name(analysis->options.ratio), ratio_describe(analysis->options.ratio), sum,
        analysis->options.curve.kind == CURVE_CALIBRATED
            ? ""
            : " That curve was not fitted to this bench, so SpO2 is uncalibrated: trust "
              "its changes more than its level.");
}

static void write_pulse(FILE *stream, const Analysis *analysis) {
    char text[ERROR_MESSAGE_SIZE];
    vitals_describe_filter(&analysis->light, &analysis->options, text, sizeof text);
    fputs("<dt>Pulse</dt>", stream);
    html_element(stream, "dd",
                 "A beat was taken to make the signal %s. Each was judged good or not; variability "
                 "comes from adjacent good beats only, and nothing is computed across a bad "
                 "stretch. The wave that is shown is filtered: %s.",
                 analysis->vitals.pulse.polarity == POLARITY_UP ? "rise" : "fall", text);
}

void sections_write_method(FILE *stream, const Analysis *analysis, bool has_finger) {
    char text[ERROR_MESSAGE_SIZE];
    fputs("<dl>\n<dt>Signal</dt>", stream);
    summary_describe_signal(analysis, text, sizeof text);
    html_element(stream, "dd", "Read as %s; %s.", analysis->info.format, text);
    write_front_end(stream, &analysis->front);
    if (has_finger) {
        write_pulse(stream, analysis);
        write_oxygen(stream, analysis);
    }
    fputs("</dl>\n", stream);
}
