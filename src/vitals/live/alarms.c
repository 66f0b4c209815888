#include "vitals/live/alarms.h"

#include <math.h>

// Longer than one odd beat or one swing of breathing moves a reading.
static const double CONFIRM_S = 3;
// How far a reading must come back before its alarm ends: more than it wanders at rest.
static const double RATE_MARGIN_BPM = 3;
static const double SPO2_MARGIN_PCT = 1.5;

AlarmLimits alarms_default_limits(void) {
    return (AlarmLimits){.low_bpm = 50, .high_bpm = 120, .low_spo2_pct = 90, .trend_fall_pct = 2};
}

static void set_alarm(Alarms *alarms, Alarm alarm, bool is_on) {
    alarms->bells += is_on && !alarms->is_on[alarm];
    alarms->is_on[alarm] = is_on;
    alarms->contradicted_s[alarm] = 0;
}

// An alarm changes once the readings have spoken against it for long enough without a break.
static void weigh(Alarms *alarms, Alarm alarm, bool would_start, bool would_end, double step_s) {
    bool is_contradicted = alarms->is_on[alarm] ? would_end : would_start;
    alarms->contradicted_s[alarm] = is_contradicted ? alarms->contradicted_s[alarm] + step_s : 0;
    if (alarms->contradicted_s[alarm] > CONFIRM_S) {
        set_alarm(alarms, alarm, !alarms->is_on[alarm]);
    }
}

static void judge_rate(Alarms *alarms, const AlarmLimits *limits, double hr_bpm, double step_s) {
    // As it is shown, so that the number and the word beside it agree.
    double bpm = round(hr_bpm);
    double margin_bpm = fmin(RATE_MARGIN_BPM, (limits->high_bpm - limits->low_bpm) / 2);
    bool is_low = bpm <= limits->low_bpm;
    bool is_high = bpm >= limits->high_bpm;
    if (alarms->state < STATE_LOW && isfinite(bpm)) {
        set_alarm(alarms, ALARM_LOW_RATE, is_low);
        set_alarm(alarms, ALARM_HIGH_RATE, is_high);
    }
    weigh(alarms, ALARM_LOW_RATE, is_low, !(bpm < limits->low_bpm + margin_bpm), step_s);
    weigh(alarms, ALARM_HIGH_RATE, is_high, !(bpm > limits->high_bpm - margin_bpm), step_s);
    alarms->state = !isfinite(bpm)                   ? STATE_UNSTEADY
                    : alarms->is_on[ALARM_LOW_RATE]  ? STATE_LOW
                    : alarms->is_on[ALARM_HIGH_RATE] ? STATE_HIGH
                                                     : STATE_NORMAL;
}

void alarms_update(Alarms *alarms, const AlarmLimits *limits, Finger finger, const Second *now,
                   double fall) {
    double step_s = now->time_s - alarms->time_s;
    alarms->time_s = now->time_s;
    if (finger != FINGER_PRESENT) {
        bool is_absent = finger == FINGER_ABSENT;
        *alarms = (Alarms){.state = is_absent ? STATE_NO_FINGER : STATE_STARTING,
                           .is_on[ALARM_NO_FINGER] = is_absent,
                           // Only a finger that was there is worth a bell.
                           .bells = alarms->bells + (alarms->state > STATE_NO_FINGER),
                           .time_s = now->time_s};
        return;
    }
    set_alarm(alarms, ALARM_NO_FINGER, false);
    judge_rate(alarms, limits, now->hr_bpm, step_s);
    weigh(alarms, ALARM_LOW_SPO2,
          limits->low_spo2_pct > 0 && round(now->spo2_pct) < limits->low_spo2_pct,
          !(now->spo2_pct < limits->low_spo2_pct + SPO2_MARGIN_PCT), step_s);
    bool has_fallen = limits->trend_fall_pct > 0 && fall >= limits->trend_fall_pct;
    weigh(alarms, ALARM_FALLING_TREND, has_fallen, fall == 0, step_s);
}

const char *pulse_state_name(PulseState state) {
    static const char *const NAMES[] = {"STARTING", "NO FINGER", "UNSTEADY",
                                        "LOW",      "NORMAL",    "HIGH"};
    return NAMES[state];
}

const char *alarm_name(Alarm alarm) {
    static const char *const NAMES[ALARM_COUNT] = {"no_finger", "low_rate", "high_rate", "low_spo2",
                                                   "falling_trend"};
    return NAMES[alarm];
}
