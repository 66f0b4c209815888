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

void readout_line(const LiveReading *reading, char *text, size_t size) {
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
    text_append(text, size, "\n");
}

json_t *readout_json(const LiveReading *reading) {
    json_t *alarms = json_array();
    for (Alarm alarm = 0; alarm < ALARM_COUNT; alarm++) {
        if (reading->alarms.is_on[alarm]) {
            json_array_append_new(alarms, json_string(alarm_name(alarm)));
        }
    }
    json_t *object = summary_second_json(&reading->second);
    json_object_set_new(object, "state", json_string(pulse_state_name(reading->alarms.state)));
    json_object_set_new(object, "alarms", alarms);
    json_object_set_new(object, "spo2_calibrated", json_boolean(reading->spo2_calibrated));
    json_object_set_new(object, "warnings", json_warnings(&reading->warnings));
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

const char *readout_chart_title(const LiveReading *reading) {
    return reading->charts_spo2      ? "Change of SpO2 in points, last 3 min "
           : reading->led_count == 1 ? "Trend of the one LED's level, last 3 min "
                                     : "Trend of red to IR, last 3 min ";
}
