#include "output/live/view.h"

#include "base/text.h"
#include "dsp/stats.h"
#include "output/live/readout.h"

#include <math.h>
#include <string.h>

enum {
    FULL_WIDTH = 78,
    FULL_HEIGHT = 20,
    OXYGEN_COLUMN = 26,
    BENCH_COLUMN = 56,
    METER_WIDTH = 8,
    AXIS_WIDTH = 7,
    WARNING_TURN_S = 5,
    // The wave is scaled to its newest part, so that a jolt flattens it only briefly.
    SCALED_LENGTH = 3 * LIGHT_RATE_HZ,
};

// Noise of a resting trend stays small on a chart that spans at least this much to each side.
static const double LEAST_TREND_PCT = 2;
static const double LOW_HEADROOM_PCT = 10;

// Cuts rows off the top of a box, and leaves a margin at each side of them.
static Box take_rows(Box *box, int rows) {
    rows = rows < box->height ? rows : box->height;
    Box taken = {box->row, box->column + 1, rows, box->width - 2};
    box->row += rows;
    box->height -= rows;
    return taken;
}

static Box cell(Box box, int row, int column) {
    return (Box){box.row + row, box.column + column, box.height - row, box.width - column};
}

static Ink state_ink(PulseState state) {
    return state == STATE_NORMAL                                ? INK_GOOD
           : state == STATE_STARTING || state == STATE_UNSTEADY ? INK_WARNING
                                                                : INK_BAD;
}

static void draw_title(Pen pen, Box box, const Panel *panel) {
    char text[512];
    Short clock = readout_clock(panel->reading.second.time_s);
    int clock_column = box.width - (int)strlen(clock.text) - 1;
    pen_fill(pen, box, INK_BAR, " ", " ");
    snprintf(text, sizeof text, " pulselock   %s %.200s   %s", pen.has_unicode ? "● REC" : "REC",
             text_base_name(panel->recording),
             panel->info->is_simulated ? "simulated" : panel->info->format);
    pen_text(pen, (Box){box.row, box.column, 1, clock_column - 2}, INK_BAR, text);
    pen_text(pen, cell(box, 0, clock_column > 0 ? clock_column : 0), INK_BAR, clock.text);
}

static Box draw_value(Pen pen, Box box, const char *label, Ink ink, Short value) {
    return pen_text(pen, pen_text(pen, box, INK_FAINT, label), ink, value.text);
}

static void draw_spo2(Pen pen, Box box, const char *label, const LiveReading *reading) {
    const char *caveat = reading->spo2_calibrated ? "" : " uncalibrated";
    Short value = readout_number(reading->second.spo2_pct, 0, false, " %");
    // Where its caveat would be cut off, the number is left out.
    if ((int)(strlen(label) + strlen(value.text) + strlen(caveat)) <= box.width) {
        Ink ink = reading->alarms.is_on[ALARM_LOW_SPO2] ? INK_BAD : INK_STRONG;
        box = draw_value(pen, box, label, ink, value);
        pen_text(pen, box, INK_FAINT, isfinite(reading->second.spo2_pct) ? caveat : "");
    }
}

static Short level_text(const Panel *panel, Led led) {
    Short level = {"--"};
    double value = panel->reading.level[led];
    if (isfinite(value)) {
        snprintf(level.text, sizeof level.text, fabs(value) < 1e3 ? "%#.4g %.4s" : "%.7g %.4s",
                 value, panel->info->channels[0].unit);
    }
    return level;
}

static void draw_headroom(Pen pen, Box box, size_t channel, double pct) {
    char label[32];
    snprintf(label, sizeof label, "ch%-3zu", channel + 1);
    box = pen_text(pen, box, INK_FAINT, label);
    Ink ink = pct < LOW_HEADROOM_PCT ? INK_BAD : INK_PLAIN;
    for (int i = 0; i < METER_WIDTH && isfinite(pct); i++) {
        bool is_lit = pct > 100.0 * i / METER_WIDTH;
        const char *symbol = pen.has_unicode ? (is_lit ? "■" : "·") : (is_lit ? "=" : ".");
        box = pen_text(pen, box, is_lit ? ink : INK_FAINT, symbol);
    }
    draw_value(pen, box, " ", ink, readout_number(pct, 0, false, " %"));
}

static void draw_bench(Pen pen, Box box, const Panel *panel) {
    const LiveReading *reading = &panel->reading;
    draw_value(pen, box, reading->led_count == 1 ? "Level " : "Red   ", INK_PLAIN,
               level_text(panel, LED_RED));
    if (reading->led_count != 1) {
        draw_value(pen, cell(box, 1, 0), "IR    ", INK_PLAIN, level_text(panel, LED_IR));
    }
    pen_text(pen, cell(box, 2, 0), INK_FAINT, "Headroom");
    // More channels than rows take turns.
    size_t rows = (size_t)box.height - 3;
    size_t pages = (reading->channel_count + rows - 1) / rows;
    size_t first = (size_t)(reading->second.time_s / WARNING_TURN_S) % pages * rows;
    for (size_t i = first; i < size_min(first + rows, reading->channel_count); i++) {
        draw_headroom(pen, cell(box, 3 + (int)(i - first), 0), i, reading->headroom_pct[i]);
    }
}

static void draw_numbers(Pen pen, Box box, const Panel *panel) {
    const LiveReading *reading = &panel->reading;
    const Second *now = &reading->second;
    Ink ink = state_ink(reading->alarms.state);
    pen_large(pen, box, isfinite(now->hr_bpm) ? ink : INK_FAINT,
              readout_number(now->hr_bpm, 0, false, "").text);
    Box under = pen_text(pen, cell(box, PEN_DIGIT_HEIGHT, 0), INK_FAINT, "bpm  ");
    under = pen_text(pen, under, ink, pulse_state_name(reading->alarms.state));
    char limits[64];
    snprintf(limits, sizeof limits, "  %.0f-%.0f", panel->limits.low_bpm, panel->limits.high_bpm);
    pen_text(pen, under, INK_FAINT, limits);
    Box oxygen = cell(box, 0, OXYGEN_COLUMN);
    draw_value(pen, oxygen, "Trend      ",
               reading->alarms.is_on[ALARM_FALLING_TREND] ? INK_BAD : INK_TREND,
               readout_number(now->trend_pct, 1, true, " %"));
    draw_value(pen, cell(oxygen, 1, 0), "R          ", INK_STRONG,
               readout_number(now->ratio_r, 2, false, ""));
    draw_spo2(pen, cell(oxygen, 2, 0), "SpO2       ", reading);
    draw_value(pen, cell(oxygen, 3, 0), "Perfusion  ", INK_STRONG,
               readout_number(now->perfusion_pct, 1, false, " %"));
    draw_value(pen, cell(oxygen, 4, 0), "Breathing  ", INK_STRONG,
               readout_number(now->resp_brpm, 0, false, " /min"));
    draw_bench(pen, cell(box, 0, BENCH_COLUMN + (box.width - FULL_WIDTH) / 3 + 1), panel);
}

static void draw_few_numbers(Pen pen, Box box, const LiveReading *reading) {
    const Second *now = &reading->second;
    Ink ink = state_ink(reading->alarms.state);
    Box rest = pen_text(pen, box, ink, readout_number(now->hr_bpm, 0, false, " bpm").text);
    pen_text(pen, cell(rest, 0, 1), ink, pulse_state_name(reading->alarms.state));
    rest = draw_value(pen, cell(box, 1, 0), "Trend ", INK_TREND,
                      readout_number(now->trend_pct, 1, true, " %"));
    if (rest.width >= (int)strlen("  R 0.00")) {
        rest =
            draw_value(pen, rest, "  R ", INK_STRONG, readout_number(now->ratio_r, 2, false, ""));
        draw_spo2(pen, rest, "  SpO2 ", reading);
    }
}

static void draw_alarms(Pen pen, Box box, const Panel *panel) {
    char text[64];
    for (Alarm alarm = 0; alarm < ALARM_COUNT; alarm++) {
        if (panel->reading.alarms.is_on[alarm]) {
            snprintf(text, sizeof text, " %s ", readout_alarm(&panel->reading, alarm));
            box = cell(pen_text(pen, box, INK_ALARM, text), 0, 1);
        }
    }
    if (isfinite(panel->hold_start_s)) {
        snprintf(text, sizeof text, " HOLDING BREATH %s ",
                 readout_clock(fmax(0, panel->reading.second.time_s - panel->hold_start_s)).text);
        pen_text(pen, box, INK_BAR, text);
    }
}

static void draw_heading(Pen pen, Box box, const char *heading) {
    pen_fill(pen, pen_text(pen, box, INK_FAINT, heading), INK_FAINT, "─", "-");
}

static void widen(const float *values, size_t count, double *low, double *high) {
    for (size_t i = 0; i < count; i++) {
        *low = fmin(*low, values[i]);
        *high = fmax(*high, values[i]);
    }
}

static void draw_wave(Pen pen, Box box, const Panel *panel) {
    double low = INFINITY;
    double high = -INFINITY;
    widen(panel->wave + SLIDING_WAVE_LENGTH - SCALED_LENGTH, SCALED_LENGTH, &low, &high);
    double margin = (high - low) / 4;
    double all_low = low;
    double all_high = high;
    widen(panel->wave, SLIDING_WAVE_LENGTH, &all_low, &all_high);
    pen_chart(pen, box, panel->reading.alarms.state >= STATE_LOW ? INK_GOOD : INK_FAINT,
              panel->wave, SLIDING_WAVE_LENGTH, fmax(all_low, low - margin),
              fmin(all_high, high + margin));
}

static void draw_trend(Pen pen, Box box, const LiveReading *reading) {
    const float *values = reading->charts_spo2 ? reading->spo2_change_pct : reading->trend_pct;
    const char *unit = reading->charts_spo2 ? "" : " %";
    double low = -LEAST_TREND_PCT;
    double high = LEAST_TREND_PCT;
    widen(values, MONITOR_TREND_S, &low, &high);
    low = floor(low);
    high = ceil(high);
    pen_text(pen, box, INK_FAINT, readout_number(high, 0, true, unit).text);
    pen_text(pen, cell(box, box.height - 1, 0), INK_FAINT, readout_number(low, 0, true, unit).text);
    pen_chart(pen, cell(box, 0, AXIS_WIDTH), INK_TREND, values, MONITOR_TREND_S, low, high);
}

static void draw_charts(Pen pen, Box box, const Panel *panel) {
    int trend_rows = box.height >= 8 ? (box.height - 1) / 3 : 0;
    if (box.height >= 4) {
        draw_heading(pen, take_rows(&box, 1), "Pulse, last 8 s ");
    }
    draw_wave(pen, take_rows(&box, box.height - trend_rows - (trend_rows > 0)), panel);
    if (trend_rows > 0) {
        draw_heading(pen, take_rows(&box, 1), readout_chart_title(&panel->reading));
        draw_trend(pen, take_rows(&box, trend_rows), &panel->reading);
    }
}

// What a key has just done, else each warning in its turn, else a hint.
static Ink choose_note(const Panel *panel, char *text, size_t size) {
    const Warnings *warnings = &panel->reading.warnings;
    if (panel->message[0] != '\0') {
        text_copy(text, size, panel->message);
        return INK_STRONG;
    }
    if (warnings->count > 0) {
        size_t turn = (size_t)(panel->reading.second.time_s / WARNING_TURN_S) % warnings->count;
        snprintf(text, size, "Warning %zu of %zu: %s", turn + 1, warnings->count,
                 warnings->items[turn].message);
        return INK_WARNING;
    }
    snprintf(text, size, "%s",
             panel->reading.alarms.state < STATE_LOW
                 ? "Rest a finger lightly on the sensor and keep it still."
                 : "A teaching instrument, not a medical device.");
    if (panel->url != NULL) {
        text_append(text, size, "  %s", panel->url);
    }
    return INK_FAINT;
}

static void draw_keys(Pen pen, Box box, const Panel *panel) {
    const char *const keys[][2] = {
        {"q", "quit"},
        {"b", isfinite(panel->hold_start_s) ? "end breath-hold" : "start breath-hold"},
        {"m", "mark event"},
        {"z", "zero trend"},
        {"s", panel->is_muted ? "sound bell" : "silence bell"},
    };
    for (size_t i = 0; i < COUNT_OF(keys) && panel->has_keys; i++) {
        if ((int)strlen(keys[i][1]) + 2 <= box.width) {
            box = pen_text(pen, box, INK_BAR, keys[i][0]);
            box = cell(pen_text(pen, cell(box, 0, 1), INK_PLAIN, keys[i][1]), 0, 3);
        }
    }
    pen_text(pen, box, INK_PLAIN, panel->has_keys ? "" : "Ctrl-C quits");
}

void view_draw(Pen pen, int rows, int columns, const Panel *panel) {
    Box rest = {0, 0, rows, columns};
    bool has_frame = rows >= 6;
    if (has_frame) {
        draw_title(pen, (Box){take_rows(&rest, 1).row, 0, 1, columns}, panel);
        draw_keys(pen, (Box){rows - 1, 1, 1, columns - 1}, panel);
        rest.height--;
    }
    if (columns >= FULL_WIDTH && rows >= FULL_HEIGHT) {
        take_rows(&rest, 1);
        draw_numbers(pen, take_rows(&rest, PEN_DIGIT_HEIGHT + 1), panel);
    } else {
        draw_few_numbers(pen, take_rows(&rest, 2), &panel->reading);
    }
    draw_alarms(pen, take_rows(&rest, 1), panel);
    char note[ERROR_MESSAGE_SIZE];
    Ink ink = choose_note(panel, note, sizeof note);
    int note_rows = pen_paragraph(pen, (Box){.width = columns - 2}, ink, note);
    int most_rows = ink == INK_FAINT ? rest.height / 5 : (rest.height + 1) / 2;
    note_rows = note_rows < most_rows ? note_rows : most_rows;
    draw_charts(pen, (Box){rest.row, 0, rest.height - note_rows, columns}, panel);
    pen_paragraph(pen, (Box){rest.row + rest.height - note_rows, 1, note_rows, columns - 2}, ink,
                  note);
}
