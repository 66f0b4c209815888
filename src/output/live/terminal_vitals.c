#include "output/live/terminal_vitals.h"

#include "output/live/readout.h"

#include <math.h>
#include <string.h>

enum {
    FULL_WIDTH = 76,
    OXYGEN_COLUMN = 26,
    BENCH_COLUMN = 56,
    LEVEL_COLUMN = 6,
    METER_WIDTH = 8,
    CHANNEL_TURN_S = 5,
};

static const double LOW_HEADROOM_PCT = 10;

static Ink state_ink(PulseState state) {
    return state == STATE_NORMAL                                ? INK_GOOD
           : state == STATE_STARTING || state == STATE_UNSTEADY ? INK_WARNING
                                                                : INK_BAD;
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

static void draw_level(Pen pen, Box box, const Panel *panel, Led led) {
    pen_text(pen, box, INK_FAINT, readout_led(&panel->reading, led));
    pen_text(pen, box_within(box, 0, LEVEL_COLUMN), INK_PLAIN,
             quantity_text(panel->reading.level[led], panel->info->channels[0].unit).text);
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
    draw_level(pen, box, panel, LED_RED);
    if (reading->led_count != 1) {
        draw_level(pen, box_within(box, 1, 0), panel, LED_IR);
    }
    pen_text(pen, box_within(box, 2, 0), INK_FAINT, "Headroom");
    // More channels than rows take turns.
    size_t rows = (size_t)box.height - 3;
    size_t pages = (reading->channel_count + rows - 1) / rows;
    size_t first = (size_t)(reading->second.time_s / CHANNEL_TURN_S) % pages * rows;
    for (size_t i = first; i < size_min(first + rows, reading->channel_count); i++) {
        draw_headroom(pen, box_within(box, 3 + (int)(i - first), 0), i, reading->headroom_pct[i]);
    }
}

static void draw_numbers(Pen pen, Box box, const Panel *panel) {
    const LiveReading *reading = &panel->reading;
    const Second *now = &reading->second;
    Ink ink = state_ink(reading->alarms.state);
    pen_large(pen, box, isfinite(now->hr_bpm) ? ink : INK_FAINT,
              readout_number(now->hr_bpm, 0, false, "").text);
    Box under = pen_text(pen, box_within(box, PEN_DIGIT_HEIGHT, 0), INK_FAINT, "bpm  ");
    under = pen_text(pen, under, ink, pulse_state_name(reading->alarms.state));
    char limits[64];
    snprintf(limits, sizeof limits, "  %.0f-%.0f", panel->limits.low_bpm, panel->limits.high_bpm);
    pen_text(pen, under, INK_FAINT, limits);
    Box oxygen = box_within(box, 0, OXYGEN_COLUMN);
    draw_value(pen, oxygen, "Trend      ",
               reading->alarms.is_on[ALARM_FALLING_TREND] ? INK_BAD : INK_TREND,
               readout_number(now->trend_pct, 1, true, " %"));
    draw_value(pen, box_within(oxygen, 1, 0), "R          ", INK_STRONG,
               readout_number(now->ratio_r, 2, false, ""));
    draw_spo2(pen, box_within(oxygen, 2, 0), "SpO2       ", reading);
    draw_value(pen, box_within(oxygen, 3, 0), "Perfusion  ", INK_STRONG,
               readout_number(now->perfusion_pct, 1, false, " %"));
    draw_value(pen, box_within(oxygen, 4, 0), "Breathing  ", INK_STRONG,
               readout_number(now->resp_brpm, 0, false, " /min"));
    draw_bench(pen, box_within(box, 0, BENCH_COLUMN + (box.width - FULL_WIDTH) / 3), panel);
}

static void draw_few_numbers(Pen pen, Box box, const LiveReading *reading) {
    const Second *now = &reading->second;
    Ink ink = state_ink(reading->alarms.state);
    Box rest = pen_text(pen, box, ink, readout_number(now->hr_bpm, 0, false, " bpm").text);
    pen_text(pen, box_within(rest, 0, 1), ink, pulse_state_name(reading->alarms.state));
    rest = draw_value(pen, box_within(box, 1, 0), "Trend ", INK_TREND,
                      readout_number(now->trend_pct, 1, true, " %"));
    if (rest.width >= (int)strlen("  R 0.00")) {
        rest =
            draw_value(pen, rest, "  R ", INK_STRONG, readout_number(now->ratio_r, 2, false, ""));
        draw_spo2(pen, rest, "  SpO2 ", reading);
    }
}

void vitals_draw(Pen pen, Box *box, const Panel *panel, bool is_tall) {
    if (is_tall && box->width >= FULL_WIDTH) {
        draw_numbers(pen, box_take_rows(box, PEN_DIGIT_HEIGHT + 1), panel);
    } else {
        draw_few_numbers(pen, box_take_rows(box, 2), &panel->reading);
    }
}
