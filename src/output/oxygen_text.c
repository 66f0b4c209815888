#include "output/oxygen_text.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>

#define APPEND(...) text_append(text, OXYGEN_TEXT_SIZE, __VA_ARGS__)

const char *oxygen_trend_name(const Analysis *analysis) {
    return analysis->light.led_count == LED_COUNT ? "red/IR" : "level";
}

const char *oxygen_evidence_phrase(DipEvidence evidence) {
    static const char *const PHRASES[] = {[EVIDENCE_BOTH] = "R and the level",
                                          [EVIDENCE_PULSE] = "R alone",
                                          [EVIDENCE_LEVEL] = "the level alone"};
    return PHRASES[evidence];
}

void oxygen_describe_sum(const Analysis *analysis, char text[OXYGEN_TEXT_SIZE]) {
    const VitalsOptions *options = &analysis->options;
    double ratio_r = analysis->vitals.ratio_r;
    double curve_r = curve_input_ratio(&options->curve, options->wavelengths_nm, ratio_r);
    curve_describe(&options->curve, options->wavelengths_nm, text, OXYGEN_TEXT_SIZE);
    if (isfinite(curve_r) && curve_r != ratio_r) {
        APPEND(": R = %.3f here is R = %.3f at 660 and 940 nm", ratio_r, curve_r);
    }
    double exact_pct = curve_spo2_pct(&options->curve, options->wavelengths_nm, ratio_r);
    if (exact_pct > 100) {
        APPEND("; it gives %.1f, which is shown as 100", exact_pct);
    }
}

static void append_size(const Analysis *analysis, const Dip *dip, char text[OXYGEN_TEXT_SIZE]) {
    if (isfinite(dip->spo2_fall_pct)) {
        APPEND("SpO2 fell by %.1f points", dip->spo2_fall_pct);
    }
    if (dip->evidence != EVIDENCE_PULSE) {
        APPEND(dip->evidence == EVIDENCE_BOTH ? " and %s by %.1f %%" : "%s fell by %.1f %%",
               oxygen_trend_name(analysis), dip->depth_pct);
    }
}

void oxygen_describe_dip(const Analysis *analysis, const Dip *dip, char text[OXYGEN_TEXT_SIZE]) {
    text[0] = '\0';
    append_size(analysis, dip, text);
    APPEND(": from %.0f s, nadir at %.0f s, ", dip->start_s, dip->nadir_s);
    if (isfinite(dip->recovered_s)) {
        APPEND("recovered at %.0f s", dip->recovered_s);
    } else {
        APPEND("not recovered");
    }
    APPEND("; seen in %s", oxygen_evidence_phrase(dip->evidence));
}

static void append_no_dip(const Analysis *analysis, const BreathHold *hold,
                          char text[OXYGEN_TEXT_SIZE]) {
    if (analysis->light.led_count < LED_COUNT) {
        APPEND("One LED cannot show a dip: a deep breath moves its level as much as oxygen does.");
    } else if (analysis->vitals.oxygen.swap != SWAP_NONE) {
        APPEND("No dip is given, since the LEDs seem to be swapped.");
    } else if (isfinite(hold->least_fall_pct)) {
        APPEND("There is no dip. A fall of %.1f points or more would have shown.",
               hold->least_fall_pct);
    } else if (isfinite(hold->least_depth_pct)) {
        APPEND("There is no dip. The pulse gives no R there; a fall of red/IR by %.1f %% or more "
               "would have shown.",
               hold->least_depth_pct);
    } else {
        APPEND("No dip could have shown, for too little of the signal is usable at its end.");
    }
}

void oxygen_describe_hold(const Analysis *analysis, const BreathHold *hold,
                          char text[OXYGEN_TEXT_SIZE]) {
    text[0] = '\0';
    APPEND("%.0f s, from %.1f to %.1f s. ", hold->span.end_s - hold->span.start_s,
           hold->span.start_s, hold->span.end_s);
    if (hold->dip == NULL) {
        append_no_dip(analysis, hold, text);
    } else {
        double lag_s = number_round(hold->dip->nadir_s - hold->span.end_s, 0);
        APPEND("Its dip is lowest %.0f s %s its end.", fabs(lag_s), lag_s < 0 ? "before" : "after");
    }
    if (hold->is_cut_short) {
        APPEND(" The finger lags the lungs, so record for a minute after the hold.");
    }
}
