#include "output/figure/kinds/parts.h"

#include "base/text.h"

#include <string.h>

// Bad stretches may widen a scale by this share of the good data's range on each side.
static const double BAD_REACH = 0.5, SCALE_MARGIN = 0.07;

// For this long on each side of a bad stretch, filters still show it.
static const double RINGING_S = 1.5;

double panel_height_lines(size_t panel_count) {
    return panel_count == 1 ? 12 : panel_count == 2 ? 7.5 : 6;
}

const char *channel_unit(const Channel *channel) {
    return channel->unit[0] != '\0'              ? channel->unit
           : fabs(channel->rail_high - 1) < 0.01 ? "full scale"
                                                 : "a.u.";
}

void axis_name_channel(Axis *axis, const char *prefix, const Channel *channel) {
    bool is_number = channel->name[strspn(channel->name, "0123456789")] == '\0';
    axis_name(axis, prefix, channel_unit(channel));
    text_append(axis->name, sizeof axis->name, "%s%s", is_number ? "channel " : "", channel->name);
}

void append_frequency(char text[FIGURE_TEXT_SIZE], double frequency_hz, int decimals) {
    static const char *const PREFIXES[] = {"", "k", "M", "G"};
    size_t thousands = frequency_hz < 1e5 ? 0 : frequency_hz < 1e6 ? 1 : frequency_hz < 1e9 ? 2 : 3;
    double shown = frequency_hz / pow(1000, (double)thousands);
    if (decimals < 0) {
        text_append(text, FIGURE_TEXT_SIZE, "%.6g %sHz", shown, PREFIXES[thousands]);
    } else {
        text_append(text, FIGURE_TEXT_SIZE, "%.*f %sHz", decimals, shown, PREFIXES[thousands]);
    }
}

const char *led_unit(const Analysis *analysis, Led led) {
    return channel_unit(&analysis->info.channels[analysis->front.lanes[led].channel]);
}

static bool is_colourless(const Analysis *analysis) {
    return analysis->light.led_count == 1 && analysis->front.signal == SIGNAL_BASEBAND;
}

Ink led_ink(const Analysis *analysis, Led led) {
    return is_colourless(analysis) ? INK_BLACK : led == LED_RED ? INK_RED : INK_IR;
}

void led_describe(const Analysis *analysis, Led led, char text[FIGURE_TEXT_SIZE]) {
    const FrontEnd *front = &analysis->front;
    text_copy(text, FIGURE_TEXT_SIZE,
              is_colourless(analysis) ? analysis->info.channels[front->lanes[led].channel].name
                                      : led_name(led));
    if (front->signal == SIGNAL_MODULATED && isnan(front->carriers_hz[led])) {
        text_append(text, FIGURE_TEXT_SIZE, ", no carrier found");
    } else if (front->signal == SIGNAL_MODULATED) {
        text_append(text, FIGURE_TEXT_SIZE, ", %.1f Hz", front->carriers_hz[led]);
    }
}

void trace_light(Figure *figure, Trace *trace, const Light *light, const float *values) {
    double first = fmax(floor((figure->time.start_s - light->start_s) * LIGHT_RATE_HZ), 0);
    double end = fmin(ceil((figure->time.end_s - light->start_s) * LIGHT_RATE_HZ) + 1,
                      (double)light->led[0].count);
    if (end > first) {
        figure_add_samples(figure, trace, values + (size_t)first, (size_t)(end - first),
                           light_time_s(light, first), 1.0 / LIGHT_RATE_HZ);
    }
}

double series_value(const Series *series, size_t index, size_t field) {
    double value;
    memcpy(&value, (const char *)&series->items[index] + field, sizeof value);
    return value;
}

void trace_series(Figure *figure, Trace *trace, const Series *series, size_t field) {
    Envelope *envelope =
        envelope_create(1, series->count, series->items[0].time_s, 1, &trace->points);
    figure->is_out_of_memory |= envelope == NULL;
    for (size_t i = 0; envelope != NULL && i < series->count; i++) {
        envelope_add(envelope, &(float){(float)series_value(series, i, field)}, 1);
    }
    envelope_destroy(envelope);
}

bool series_has_line(const Series *series, size_t field) {
    for (size_t i = 1; i < series->count; i++) {
        if (!isnan(series_value(series, i - 1, field) + series_value(series, i, field))) {
            return true;
        }
    }
    return false;
}

// The mean over a window around a second, which ends where a value is missing. The seconds at the
// window's ends count by the share of them that lies in it.
static double window_mean(const Series *series, size_t index, size_t field, double window_s) {
    double sum = series_value(series, index, field);
    double total = 1;
    for (size_t away = 1; away <= index && index + away < series->count; away++) {
        double weight = fmin(window_s / 2 + 0.5 - (double)away, 1);
        double pair =
            series_value(series, index - away, field) + series_value(series, index + away, field);
        if (weight <= 0 || isnan(pair)) {
            break;
        }
        sum += weight * pair;
        total += 2 * weight;
    }
    return sum / total;
}

bool series_smooth(const Series *series, double window_s, Series *smooth) {
    static const size_t FIELDS[] = {offsetof(Second, trend_pct), offsetof(Second, spo2_change_pct),
                                    offsetof(Second, level),
                                    offsetof(Second, level) + sizeof(double)};
    *smooth = (Series){0};
    for (size_t i = 0; i < series->count; i++) {
        Second second = series->items[i];
        for (size_t j = 0; j < COUNT_OF(FIELDS); j++) {
            double mean = window_mean(series, i, FIELDS[j], window_s);
            memcpy((char *)&second + FIELDS[j], &mean, sizeof mean);
        }
        if (!array_push(smooth, second)) {
            return false;
        }
    }
    return true;
}

void note_smoothing(Figure *figure, double window_s) {
    if (window_s > 1) {
        figure_footnote(figure, "The lines are moving averages over %g s.", window_s);
    }
}

void shade_bad(Figure *figure, Quality quality, const SpanList *spans) {
    static const char *const NAMES[QUALITY_COUNT] = {[QUALITY_MOTION] = "movement",
                                                     [QUALITY_NO_PULSE] = "no pulse",
                                                     [QUALITY_CLIPPED] = "clipped",
                                                     [QUALITY_GAP] = "gap"};
    bool is_any = false;
    for (size_t i = 0; i < spans->count; i++) {
        is_any |= figure_shade(figure, SHADE_BAD, spans->items[i]);
    }
    char *name = figure->shades[SHADE_BAD].name;
    if (is_any && strstr(name, NAMES[quality]) == NULL) {
        text_append(name, FIGURE_TEXT_SIZE, "%s%s", name[0] != '\0' ? ", " : "", NAMES[quality]);
    }
}

void shade_bad_pulse(Figure *figure, const Pulse *pulse) {
    for (Quality quality = QUALITY_MOTION; quality < QUALITY_COUNT; quality++) {
        shade_bad(figure, quality, &pulse->bad[quality]);
    }
}

static bool scale_panel_to_good(Panel *panel, const SpanList *bad) {
    double reach_s = RINGING_S + 2 * (panel->x.high - panel->x.low) / ENVELOPE_STRETCHES;
    Bounds all = NO_BOUNDS;
    double low = NAN;
    double high = NAN;
    for (size_t i = 0; i < panel->trace_count; i++) {
        const PointList *points = &panel->traces[i].points;
        all = bounds_widen(all, points);
        for (size_t j = 0; j < points->count; j++) {
            if (!spans_overlap(bad, points->items[j].x - reach_s, points->items[j].x + reach_s)) {
                low = fmin(low, points->items[j].y);
                high = fmax(high, points->items[j].y);
            }
        }
    }
    double range = high - low;
    if (!(range > 0) ||
        (all.low.y >= low - BAD_REACH * range && all.high.y <= high + BAD_REACH * range)) {
        return false;
    }
    panel->y.low = fmax(all.low.y - SCALE_MARGIN * range, low - BAD_REACH * range);
    panel->y.high = fmin(all.high.y + SCALE_MARGIN * range, high + BAD_REACH * range);
    return true;
}

void scale_to_good(Figure *figure) {
    bool is_cut = false;
    for (size_t i = 0; i < figure->panel_count; i++) {
        is_cut |= scale_panel_to_good(&figure->panels[i], &figure->shades[SHADE_BAD].spans);
    }
    if (is_cut) {
        figure_footnote(figure, "Scaled to the good stretches.");
    }
}
