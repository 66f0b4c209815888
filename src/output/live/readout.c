#include "output/live/readout.h"

#include "base/number.h"
#include "base/text.h"
#include "output/summary.h"

#include <math.h>

Short readout_number(double value, int decimals, bool with_sign, const char *unit) {
    Short number = {"--"};
    if (isfinite(value)) {
        snprintf(number.text, sizeof number.text, with_sign ? "%+.*f%s" : "%.*f%s", decimals,
                 number_round(value, decimals), unit);
    }
    return number;
}

Short readout_clock(double time_s) {
    Short clock = {""};
    int seconds = (int)time_s;
    if (seconds >= 3600) {
        text_append(clock.text, sizeof clock.text, "%d:", seconds / 3600);
    }
    text_append(clock.text, sizeof clock.text, "%02d:%02d", seconds / 60 % 60, seconds % 60);
    return clock;
}

const char *readout_alarm(const LiveReading *reading, Alarm alarm) {
    static const char *const TEXTS[ALARM_COUNT] = {"NO FINGER", "LOW HEART RATE", "HIGH HEART RATE",
                                                   "LOW SpO2", "TREND FALLING"};
    return alarm == ALARM_LOW_SPO2 && !reading->spo2_calibrated ? "LOW SpO2 (uncalibrated)"
                                                                : TEXTS[alarm];
}

const char *readout_led(const LiveReading *reading, Led led) {
    return reading->led_count == 1 ? "Level" : led == LED_RED ? "Red" : "IR";
}

static void write_levels(const LiveReading *reading, const char *unit, char *text, size_t size) {
    text_copy(text, size, readout_clock(reading->second.time_s).text);
    for (Led led = 0; led < reading->led_count; led++) {
        text_append(text, size, "  %s %s", readout_led(reading, led),
                    quantity_text(reading->level[led], unit).text);
    }
    for (size_t i = 0; i < reading->channel_count; i++) {
        text_append(text, size, "%s%s", i == 0 ? "  headroom " : ", ",
                    readout_number(reading->headroom_pct[i], 0, false, " %").text);
    }
}

static void write_vitals(const LiveReading *reading, char *text, size_t size) {
    const Second *now = &reading->second;
    snprintf(text, size, "%s  %3s bpm  %-9s  trend %7s  R %4s  SpO2 %s%s",
             readout_clock(now->time_s).text, readout_number(now->hr_bpm, 0, false, "").text,
             pulse_state_name(reading->alarms.state),
             readout_number(now->trend_pct, 1, true, " %").text,
             readout_number(now->ratio_r, 2, false, "").text,
             readout_number(now->spo2_pct, 0, false, " %").text,
             isfinite(now->spo2_pct) && !reading->spo2_calibrated ? " uncalibrated" : "");
    // The state has told the others.
    for (Alarm alarm = ALARM_LOW_SPO2; alarm < ALARM_COUNT; alarm++) {
        if (reading->alarms.is_on[alarm]) {
            text_append(text, size, "  %s", readout_alarm(reading, alarm));
        }
    }
}

void readout_line(View view, const LiveReading *reading, const char *unit, char *text,
                  size_t size) {
    if (view == VIEW_PULSE) {
        write_vitals(reading, text, size);
    } else {
        write_levels(reading, unit, text, size);
    }
    text_append(text, size, "\n");
}

static void add_bench(json_t *object, const LiveReading *reading) {
    json_t *levels = json_array();
    for (Led led = 0; led < reading->led_count; led++) {
        json_array_append_new(levels, json_significant(reading->level[led], 5));
    }
    json_t *headroom = json_array();
    for (size_t i = 0; i < reading->channel_count; i++) {
        json_array_append_new(headroom, json_fixed(reading->headroom_pct[i], 1));
    }
    json_object_set_new(object, "levels", levels);
    json_object_set_new(object, "headroom_pct", headroom);
}

json_t *readout_json(View view, const LiveReading *reading) {
    json_t *alarms = json_array();
    for (Alarm alarm = 0; alarm < ALARM_COUNT && view == VIEW_PULSE; alarm++) {
        if (reading->alarms.is_on[alarm]) {
            json_array_append_new(alarms, json_string(alarm_name(alarm)));
        }
    }
    json_t *object = summary_second_json(&reading->second);
    json_object_set_new(object, "state", json_string(pulse_state_name(reading->alarms.state)));
    json_object_set_new(object, "alarms", alarms);
    json_object_set_new(object, "spo2_calibrated", json_boolean(reading->spo2_calibrated));
    json_object_set_new(object, "warnings", json_warnings(view_warnings(view, reading)));
    add_bench(object, reading);
    return object;
}

void readout_wrap(const char *before, json_t *value, const char *after, char text[READOUT_SIZE]) {
    FILE *stream = fmemopen(text, READOUT_SIZE, "w");
    if (stream == NULL) {
        json_decref(value);
        text[0] = '\0';
        return;
    }
    Error error;
    fputs(before, stream);
    bool is_whole = json_write_line(stream, value, &error) && fputs(after, stream) >= 0 &&
                    ftell(stream) < READOUT_SIZE - 1;
    if (fclose(stream) != 0 || !is_whole) {
        text[0] = '\0';
    }
}
