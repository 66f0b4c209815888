// The spectrum figure.
#include "output/figure/kinds/parts.h"

#include "base/text.h"
#include "dsp/carrier_search.h"
#include "dsp/stats.h"
#include "instrument/check/hum.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The axis reaches a little past this harmonic of the highest line that it is about.
static const double SHOWN_HARMONICS = 4.3, SHOWN_PLAIN_HARMONICS = 10.5;

// The pulse lies under 10 Hz; this shows where the noise takes over. The axis goes on to the mains
// only if that comes within so many decibels of the pulse.
static const double PULSE_AXIS_HZ = 15, NOTABLE_MAINS_DB = 40;

// Mains frequency wanders by about 0.1 %, a timer chip's by several times that, and a pulse's by a
// tenth.
static const double MAINS_TOLERANCE = 0.0015, SLOT_TOLERANCE = 0.005, PULSE_TOLERANCE = 0.1;

// The scale ends a little under this share of the bins, so that a few nulls do not stretch it.
static const double LOWEST_SHARE = 0.02, UNDER_LOWEST_DB = 6, DEEPEST_DB = 160;

enum { MOST_HARMONICS = 40, LABELLED_LINES = 10, LABELLED_MAINS_LINES = 3, MOST_FAMILIES = 3 };

// A line this near one that is marked, and this far under it, is a side band of the pulse.
static const double SIDE_BAND_HZ = 10, SIDE_BAND_DB = 30;

// A pulse's lines are too broad to have a floor around them, and only its first few are clear.
static const double PULSE_OVER_FLOOR = 1.5;
enum { MOST_PULSE_HARMONICS = 3 };

typedef enum {
    LINES_RED,
    LINES_IR,
    LINES_SLOTS,
    LINES_PULSE,
    LINES_STRONGEST,
    LINES_MAINS
} LineKind;

static const struct {
    const char *legend, *label;
    Stroke stroke;
    Ink ink;
} LOOKS[] = {
    [LINES_RED] = {"red", "red", STROKE_TRIANGLES, INK_RED},
    [LINES_IR] = {"IR", "IR", STROKE_SQUARES, INK_IR},
    [LINES_SLOTS] = {"round of slots", "f", STROKE_TRIANGLES, INK_RED},
    [LINES_PULSE] = {"heart rate", "pulse", STROKE_TRIANGLES, INK_RED},
    [LINES_STRONGEST] = {"strongest line", "f", STROKE_TRIANGLES, INK_RED},
    [LINES_MAINS] = {"mains and lamps", "", STROKE_CROSSES, INK_BLACK},
};

// A line and its multiples.
typedef struct {
    LineKind kind;
    double frequency_hz, tolerance;
} Family;

typedef struct {
    Family items[MOST_FAMILIES];
    size_t count;
} Families;

static double to_db(double amplitude) {
    return 20 * log10(amplitude);
}

static double nyquist_hz(const Spectrum *spectrum) {
    return spectrum_bin_hz(spectrum) * (double)(spectrum_bin_count(spectrum) - 1);
}

// With too few cycles in a window, a peak's place and height are those of the window's own shape.
static bool is_resolved(const Spectrum *spectrum, SpectralLine line) {
    return line.frequency_hz >= (SPECTRUM_LINE_BINS - 1) * spectrum_bin_hz(spectrum);
}

// What the capture is about comes first: carriers, slots, a pulse, or else its strongest line.
static Families find_families(const FigureData *data, const Spectrum *spectrum) {
    const Analysis *analysis = data->analysis;
    Families found = {0};
    SignalKind signal = analysis != NULL ? analysis->front.signal : SIGNAL_UNKNOWN;
    for (Led led = 0; signal == SIGNAL_MODULATED && led < analysis->front.led_count; led++) {
        if (!isnan(analysis->front.carriers_hz[led])) {
            found.items[found.count++] = (Family){led == LED_RED ? LINES_RED : LINES_IR,
                                                  analysis->front.carriers_hz[led], 0};
        }
    }
    if (signal == SIGNAL_MULTIPLEXED && !isnan(analysis->front.slot_clock_hz)) {
        double round_hz = analysis->front.slot_clock_hz / (double)analysis->front.slot_count;
        found.items[found.count++] = (Family){LINES_SLOTS, round_hz, SLOT_TOLERANCE};
    }
    if (signal == SIGNAL_BASEBAND && !isnan(analysis->vitals.pulse.heart_rate_bpm)) {
        found.items[found.count++] =
            (Family){LINES_PULSE, analysis->vitals.pulse.heart_rate_bpm / 60, PULSE_TOLERANCE};
    }
    double mains_hz = hum_mains_hz(spectrum);
    SpectralLine peak = spectrum_peak(spectrum, 0, nyquist_hz(spectrum));
    bool is_mains_peak =
        mains_hz > 0 && fabs(remainder(peak.frequency_hz, mains_hz)) <=
                            MAINS_TOLERANCE * peak.frequency_hz + spectrum_bin_hz(spectrum);
    if (found.count == 0 && is_resolved(spectrum, peak) && spectral_line_is_real(peak) &&
        !is_mains_peak) {
        found.items[found.count++] = (Family){LINES_STRONGEST, peak.frequency_hz, 0};
    }
    if (mains_hz > 0) {
        found.items[found.count++] = (Family){LINES_MAINS, mains_hz, MAINS_TOLERANCE};
    }
    return found;
}

// The y is NaN where no line stands.
static Point find_line(const Spectrum *spectrum, const Family *family, size_t multiple) {
    double frequency_hz = (double)multiple * family->frequency_hz;
    double reach_hz = family->tolerance * frequency_hz + 2 * spectrum_bin_hz(spectrum);
    SpectralLine line = spectrum_peak(spectrum, frequency_hz - reach_hz, frequency_hz + reach_hz);
    bool stands = family->kind == LINES_PULSE ? multiple <= MOST_PULSE_HARMONICS &&
                                                    line.amplitude > PULSE_OVER_FLOOR * line.floor
                                              : spectral_line_is_real(line);
    return (Point){line.frequency_hz,
                   stands && is_resolved(spectrum, line) ? to_db(line.amplitude) : NAN};
}

static double wanted_axis_hz(const Families *families, const Spectrum *spectrum) {
    const Family *first = &families->items[0];
    const Family *last = &families->items[families->count > 0 ? families->count - 1 : 0];
    double highest_hz = families->count > 0 ? 0 : INFINITY;
    if (first->kind == LINES_PULSE) {
        double mains_db = fmax(find_line(spectrum, last, 1).y, find_line(spectrum, last, 2).y);
        bool shows_mains = last->kind == LINES_MAINS &&
                           mains_db > find_line(spectrum, first, 1).y - NOTABLE_MAINS_DB;
        highest_hz = shows_mains ? SHOWN_HARMONICS * last->frequency_hz : PULSE_AXIS_HZ;
    }
    for (size_t i = 0; first->kind != LINES_PULSE && i < families->count; i++) {
        const Family *family = &families->items[i];
        double reach = family->kind <= LINES_IR ? SHOWN_HARMONICS : SHOWN_PLAIN_HARMONICS;
        highest_hz = fmax(highest_hz, reach * family->frequency_hz);
    }
    return fmin(highest_hz, nyquist_hz(spectrum));
}

static bool is_claimed(const Panel *panel, Point line, double bin_hz) {
    for (size_t i = 1; i < panel->trace_count; i++) {
        const PointList *points = &panel->traces[i].points;
        for (size_t j = 0; j < points->count; j++) {
            double apart_hz = fabs(points->items[j].x - line.x);
            if (apart_hz < bin_hz || (i + 1 < panel->trace_count && apart_hz < SIDE_BAND_HZ &&
                                      points->items[j].y - line.y > SIDE_BAND_DB)) {
                return true;
            }
        }
    }
    return false;
}

static void name_family(const Family *family, Trace *trace) {
    int decimals = family->kind == LINES_MAINS ? 0 : family->frequency_hz < 10 ? 2 : 1;
    text_append(trace->name, sizeof trace->name, "%s, ", LOOKS[family->kind].legend);
    append_frequency(trace->name, family->frequency_hz, decimals);
}

// Marks a family's lines, in a trace of their own.
static void mark_lines(Figure *figure, Panel *panel, const Spectrum *spectrum,
                       const Family *family) {
    Trace *trace = panel_add_trace(panel, LOOKS[family->kind].stroke, LOOKS[family->kind].ink, "");
    name_family(family, trace);
    for (size_t multiple = 1;
         multiple <= MOST_HARMONICS && (double)multiple * family->frequency_hz < panel->x.high;
         multiple++) {
        Point line = find_line(spectrum, family, multiple);
        if (line.y > panel->y.low && line.x <= panel->x.high &&
            !is_claimed(panel, line, spectrum_bin_hz(spectrum))) {
            figure_add_point(figure, trace, line.x, line.y);
        }
    }
    // What the first panel's legend says need not be said again.
    for (size_t i = 0; panel != figure->panels && i < figure->panels[0].trace_count; i++) {
        const Trace *first = &figure->panels[0].traces[i];
        if (first->points.count > 0 && strcmp(first->name, trace->name) == 0) {
            trace->name[0] = '\0';
        }
    }
}

// Each family's first line takes its place before any second one does, and so on.
static void label_lines(Panel *panel, const Families *families) {
    for (size_t rank = 0; rank < LABELLED_LINES; rank++) {
        for (size_t i = 0; i < families->count; i++) {
            const Family *family = &families->items[i];
            const PointList *lines = &panel->traces[1 + i].points;
            if (rank >= lines->count) {
                continue;
            }
            Point line = lines->items[rank];
            double multiple = round(line.x / family->frequency_hz);
            if (family->kind == LINES_MAINS && rank < LABELLED_MAINS_LINES) {
                panel_call_out(panel, line, false, "%.0f", multiple * family->frequency_hz);
            } else if (family->kind != LINES_MAINS && multiple > 1) {
                panel_call_out(panel, line, false, "%.0f×%s", multiple, LOOKS[family->kind].label);
            } else if (family->kind != LINES_MAINS) {
                panel_call_out(panel, line, false, "%s", LOOKS[family->kind].label);
            }
        }
    }
}

static void trace_spectrum(Figure *figure, Panel *panel, const Spectrum *spectrum) {
    double bin_hz = spectrum_bin_hz(spectrum);
    size_t count =
        (size_t)clamp(ceil(panel->x.high / bin_hz), 2, (double)spectrum_bin_count(spectrum) - 1);
    float *levels_db = malloc(count * sizeof *levels_db);
    Trace *trace = panel_add_trace(panel, STROKE_THIN, INK_GREY, "");
    if (levels_db == NULL) {
        figure->is_out_of_memory = true;
        return;
    }
    double highest = 0;
    for (size_t i = 0; i < count; i++) {
        highest = fmax(highest, spectrum_amplitude(spectrum, i + 1));
    }
    for (size_t i = 0; i < count; i++) {
        levels_db[i] =
            (float)fmax(to_db(spectrum_amplitude(spectrum, i + 1)), to_db(highest) - DEEPEST_DB);
    }
    if (highest > 0 && isfinite(highest)) {
        figure_add_samples(figure, trace, levels_db, count, bin_hz, bin_hz);
        panel->y.low = stats_quantile(levels_db, count, LOWEST_SHARE) - UNDER_LOWEST_DB;
    } else {
        panel_remark(panel, "constant: no spectrum");
    }
    free(levels_db);
}

bool build_spectrum(Figure *figure, const FigureData *data, const FigureOptions *options,
                    Error *error) {
    Families families[MOST_SHOWN_CHANNELS];
    const ShownChannel *shown[MOST_SHOWN_CHANNELS];
    size_t count = 0;
    double axis_hz = 0;
    for (size_t i = 0; i < data->channel_count; i++) {
        const Spectrum *spectrum = data->channels[i].spectrum;
        if (spectrum != NULL) {
            shown[count] = &data->channels[i];
            families[count] = find_families(data, spectrum);
            axis_hz = options->max_frequency_hz > 0
                          ? fmin(options->max_frequency_hz, nyquist_hz(spectrum))
                          : fmax(axis_hz, wanted_axis_hz(&families[count], spectrum));
            count++;
        }
    }
    if (count == 0) {
        return fail(error, "a spectrum takes at least 16 samples in a row: give a longer capture "
                           "or part");
    }
    for (size_t i = 0; i < count; i++) {
        const Channel *channel = &data->info->channels[shown[i]->channel];
        const char *unit = channel_unit(channel);
        Panel *panel = figure_add_panel(figure, PANEL_WIDE, panel_height_lines(count) + 2.5);
        panel->x = (Axis){"Frequency", "Hz", .low = 0, .high = axis_hz};
        axis_name_channel(&panel->y, "", channel);
        snprintf(panel->y.unit, sizeof panel->y.unit, "dB re %s%s",
                 strchr(unit, ' ') != NULL ? "" : "1 ", unit);
        panel->y.room_above_lines = 1.5;
        trace_spectrum(figure, panel, shown[i]->spectrum);
        for (size_t j = 0; j < families[i].count; j++) {
            mark_lines(figure, panel, shown[i]->spectrum, &families[i].items[j]);
        }
        label_lines(panel, &families[i]);
    }
    double bin_hz = spectrum_bin_hz(shown[0]->spectrum);
    figure_footnote(figure, "Peak amplitude, in bins of %.*f Hz.",
                    (int)fmax(1 - floor(log10(bin_hz)), 0), bin_hz);
    return true;
}
