// The spectrum of each raw channel, with the carriers, their harmonics and the mains marked.
#include "output/live/panes/panes.h"

#include "base/text.h"

enum { DECADES = 6, OTHER_DECADES = 3, HIGHEST_HARMONIC = 5, HIGHEST_MAINS_HARMONIC = 40 };

// The usual span holds this many harmonics of the faster carrier.
static const double USUAL_HARMONICS = 3.2;
// The band of a plain pulse wave and of its hum.
static const double PLAIN_SPAN_HZ = 100;
static const double LEAST_BINS = 40;
// The top of the axis comes down a decade once the highest line is this far under it.
static const double SHRINKING_DECADES = 1.3;

// The frequencies that the LEDs are driven at, or 0. Time slots have one, which both share.
static void find_tones(const Panel *panel, const FrontEnd *front, double tones_hz[LED_COUNT]) {
    for (Led led = 0; led < LED_COUNT; led++) {
        double found_hz = front->carriers_hz[led];
        tones_hz[led] = front->signal == SIGNAL_UNKNOWN ? panel->info->carriers_hz[led]
                        : isfinite(found_hz)            ? found_hz
                                                        : fmax(front->nominal_hz[led], 0);
    }
    if (front->signal == SIGNAL_MULTIPLEXED) {
        tones_hz[LED_RED] = fmax(front->slot_clock_hz, 0) / (double)front->slot_count;
    }
}

static const char *tone_name(const FrontEnd *front, Led led) {
    return front->signal == SIGNAL_MULTIPLEXED ? "slots" : led_name(led);
}

// Each column shows its highest bin, as a power of ten. Bin 0 is empty: the mean is taken out.
static double fill_columns(Chart *chart, const Spectrum *spectrum, double span_hz) {
    double step = span_hz / spectrum_bin_hz(spectrum) / (CHART_COLUMNS - 1);
    double peak = -INFINITY;
    for (size_t i = 0; i < CHART_COLUMNS; i++) {
        size_t from = (size_t)fmax(1, round(((double)i - 0.5) * step));
        size_t to = size_max(from + 1, (size_t)round(((double)i + 0.5) * step));
        double amplitude = 0;
        for (size_t bin = from; bin < size_min(to, spectrum_bin_count(spectrum)); bin++) {
            amplitude = fmax(amplitude, spectrum_amplitude(spectrum, bin));
        }
        chart->lowest[i] = chart->highest[i] = amplitude > 0 ? (float)log10(amplitude) : NAN;
        peak = fmax(peak, chart->highest[i]);
    }
    return peak;
}

static void scale_decades(ChartAxis *axis, double peak, size_t decades, const char *unit) {
    if (isfinite(peak) && (peak > axis->high || peak < axis->high - SHRINKING_DECADES)) {
        axis->high = ceil(peak);
    }
    axis->low = axis->high - (double)decades;
    axis->tick_count = decades + 1;
    for (size_t i = 0; i <= decades; i++) {
        text_copy(axis->ticks[i], sizeof axis->ticks[i],
                  quantity_setting(pow(10, axis->low + (double)i), unit).text);
    }
}

static void tell_line(Chart *chart, const char *name, double frequency_hz, double amplitude,
                      const char *unit) {
    text_append(chart->details, sizeof chart->details, "%s %.0f Hz: %s  ", name, frequency_hz,
                amplitude > 0 ? quantity_text(amplitude, unit).text : "none");
}

static void describe(Chart *chart, const Spectrum *spectrum, const FrontEnd *front,
                     const double tones_hz[LED_COUNT], const char *unit) {
    for (Led led = 0; led < LED_COUNT; led++) {
        if (tones_hz[led] > 0) {
            tell_line(chart, tone_name(front, led), tones_hz[led],
                      carrier_near(spectrum, tones_hz[led], tones_hz[!led]).amplitude, unit);
        }
    }
    double mains_hz = mains_in(spectrum);
    for (int harmonic = 1; harmonic <= 2 && mains_hz > 0; harmonic++) {
        double amplitude = spectrum_line_amplitude(spectrum, harmonic * mains_hz);
        if (amplitude > 0) {
            tell_line(chart, harmonic == 1 ? "hum" : "lamps", harmonic * mains_hz, amplitude, unit);
        }
    }
}

static void mark_tones(Pane *pane, const FrontEnd *front, const double tones_hz[LED_COUNT],
                       int harmonic) {
    for (Led led = 0; led < LED_COUNT && tones_hz[led] > 0; led++) {
        char text[32] = "";
        if (harmonic > 1) {
            text_append(text, sizeof text, "%d×", harmonic);
        }
        text_append(text, sizeof text, "%s", tone_name(front, led));
        pane_add_mark(pane, harmonic * tones_hz[led], led_hue(led), text);
    }
}

// Only the harmonics that are there are marked, and the first of them is named.
static void mark_mains(Pane *pane, const Spectrum *spectrum) {
    double mains_hz = mains_in(spectrum);
    const char *text = "mains";
    for (int harmonic = 1; harmonic <= HIGHEST_MAINS_HARMONIC && mains_hz > 0; harmonic++) {
        if (spectrum_line_amplitude(spectrum, harmonic * mains_hz) > 0) {
            pane_add_mark(pane, harmonic * mains_hz, HUE_MAINS, text);
            text = "";
        }
    }
}

void update_spectrum(Panel *panel, Monitor *monitor) {
    Pane *pane = &panel->panes[VIEW_SPECTRUM];
    Framing *framing = &panel->framings[VIEW_SPECTRUM];
    const FrontEnd *front = monitor_front_end(monitor);
    double tones_hz[LED_COUNT];
    find_tones(panel, front, tones_hz);
    size_t first = choose_channels(pane, &panel->reading);
    const Spectrum *with_mains = probe_spectrum(monitor_probe(monitor, first));
    double usual_hz = USUAL_HARMONICS * fmax(tones_hz[LED_RED], tones_hz[LED_IR]);
    double span_hz =
        framed_length(framing, fmax(usual_hz, PLAIN_SPAN_HZ),
                      (Range){LEAST_BINS * spectrum_bin_hz(with_mains), panel->info->rate_hz / 2});
    axis_divide(&pane->x, (Range){0, span_hz}, round_step_count(span_hz), "Hz");
    for (size_t i = 0; i < pane->chart_count; i++) {
        const Channel *channel = &panel->info->channels[first + i];
        const Spectrum *spectrum = probe_spectrum(monitor_probe(monitor, first + i));
        Chart *chart = &pane->charts[i];
        start_raw_chart(chart, channel);
        chart->rails = (Range){NAN, NAN};
        scale_decades(&chart->y, fill_columns(chart, spectrum, span_hz),
                      framing->has_other_scale ? OTHER_DECADES : DECADES, channel->unit);
        describe(chart, spectrum, front, tones_hz, channel->unit);
        with_mains = mains_in(with_mains) > 0 ? with_mains : spectrum;
    }
    pane->is_spectrum = true;
    pane->mark_count = 0;
    for (int harmonic = 1; harmonic <= HIGHEST_HARMONIC; harmonic++) {
        mark_tones(pane, front, tones_hz, harmonic);
    }
    mark_mains(pane, with_mains);
}
