#include "output/figure/kinds.h"

#include "base/text.h"
#include "output/figure/kinds/parts.h"

// Fewer intervals make no cloud.
enum { LEAST_INTERVALS = 3 };

const char *const FIGURE_NAMES[] = {"raw",   "current", "transfer", "spectrum",  "lockin", "pulse",
                                    "trend", "rate",    "hrv",      "agreement", NULL};

static const struct {
    FigureBuilder *build;
    Gathering gathering;
} KINDS[FIGURE_KIND_COUNT] = {
    [FIGURE_RAW] = {build_raw, GATHER_WAVEFORM},
    [FIGURE_CURRENT] = {build_current, GATHER_WAVEFORM},
    [FIGURE_TRANSFER] = {build_transfer, GATHER_PAIRS},
    [FIGURE_SPECTRUM] = {build_spectrum, GATHER_SPECTRUM},
    [FIGURE_LOCKIN] = {build_lockin, GATHER_LEDS_WAVEFORM},
    [FIGURE_PULSE] = {build_pulse, GATHER_NOTHING},
    [FIGURE_TREND] = {build_trend, GATHER_NOTHING},
    [FIGURE_RATE] = {build_rate, GATHER_NOTHING},
    [FIGURE_HRV] = {build_hrv, GATHER_NOTHING},
    [FIGURE_AGREEMENT] = {build_agreement, GATHER_NOTHING},
};

bool figure_needs_analysis(FigureKind kind, const FigureOptions *options) {
    return kind > FIGURE_SPECTRUM && !(kind == FIGURE_LOCKIN && options->is_teaching);
}

bool figure_has_time(FigureKind kind) {
    return kind != FIGURE_SPECTRUM && kind != FIGURE_TRANSFER;
}

Gathering figure_gathering(FigureKind kind, const FigureOptions *options) {
    if (kind == FIGURE_LOCKIN && options->is_teaching) {
        return GATHER_TEACHING;
    }
    return kind == FIGURE_PULSE && options->all_photodiodes ? GATHER_PHOTODIODES
                                                            : KINDS[kind].gathering;
}

// Passes on the first of the analysis's warnings that explains a missing result.
static bool fail_for_lack(const Analysis *analysis, const char *lack, Error *reason) {
    static const WarningCode CAUSES[] = {WARNING_TOO_SHORT, WARNING_NO_CARRIER, WARNING_NO_PULSE,
                                         WARNING_NO_DC,     WARNING_CLIPPED,    WARNING_MOTION};
    for (size_t cause = 0; cause < COUNT_OF(CAUSES); cause++) {
        for (size_t i = 0; i < analysis->warnings.count; i++) {
            if (analysis->warnings.items[i].code == CAUSES[cause]) {
                return fail(reason, "there is no %s to draw; %s", lack,
                            analysis->warnings.items[i].message);
            }
        }
    }
    return fail(reason, "there is no %s to draw: record a longer stretch with a still finger",
                lack);
}

static bool has_light(const Analysis *analysis) {
    const FloatArray *light = &analysis->light.led[0];
    for (size_t i = 1; i < light->count; i++) {
        if (!isnan(light->items[i - 1] + light->items[i])) {
            return true;
        }
    }
    return false;
}

static bool has_pairs(const Analysis *analysis) {
    size_t count = 0;
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        count += analysis->agreement[measure].count;
    }
    return count > 0;
}

bool figure_applies(FigureKind kind, const Analysis *analysis, const FigureOptions *options,
                    Error *reason) {
    SignalKind signal = analysis != NULL ? analysis->front.signal : SIGNAL_UNKNOWN;
    if (options->is_teaching && (signal == SIGNAL_BASEBAND || signal == SIGNAL_MULTIPLEXED)) {
        return fail(reason, "this capture has no carriers for the recurrence: leave out --lab");
    }
    if (analysis == NULL || !figure_needs_analysis(kind, options)) {
        return true;
    }
    const Series *series = &analysis->vitals.series;
    if (analysis->front.signal == SIGNAL_BASEBAND && kind == FIGURE_LOCKIN) {
        return fail(reason, "this capture is a plain pulse wave, with no carriers for a lock-in to "
                            "detect: see the raw and pulse figures");
    }
    if (analysis->front.signal == SIGNAL_BASEBAND && kind == FIGURE_PULSE &&
        options->all_photodiodes) {
        return fail(reason, "this capture is a plain pulse wave, not photodiodes that each see "
                            "both LEDs: leave out --all");
    }
    switch (kind) {
    case FIGURE_TREND:
        return series_has_line(series, offsetof(Second, trend_pct)) ||
               fail_for_lack(analysis, "trend", reason);
    case FIGURE_RATE:
        return series_has_line(series, offsetof(Second, hr_bpm)) ||
               fail_for_lack(analysis, "heart rate", reason);
    case FIGURE_HRV:
        return analysis->vitals.variability.interval_count >= LEAST_INTERVALS ||
               fail_for_lack(analysis, "run of good beats", reason);
    case FIGURE_AGREEMENT:
        return has_pairs(analysis) ||
               fail(reason, "no reading of a reference oximeter pairs with one of this capture: "
                            "give --compare a log that covers the same time");
    default:
        return has_light(analysis) || fail_for_lack(analysis, "light", reason);
    }
}

Figure *figure_create(FigureKind kind, const FigureData *data, const FigureOptions *options,
                      Error *error) {
    Figure *figure =
        figure_begin(data->time, options, figure_has_time(kind) ? &data->markers : NULL, error);
    if (figure == NULL) {
        return NULL;
    }
    figure_footnote(figure, "%s: %s.", data->info->is_simulated ? "Simulated capture" : "Capture",
                    text_base_name(text_input_name(data->path)));
    if (data->channels_left_out > 0) {
        figure_footnote(figure, "The first %zu of %zu channels are shown.", data->channel_count,
                        data->channel_count + data->channels_left_out);
    }
    return figure_finish(figure, KINDS[kind].build(figure, data, options, error), options, error);
}
