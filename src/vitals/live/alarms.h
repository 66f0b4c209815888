// Turns readings into a state and alarms that do not flicker.
#pragma once

#include "vitals/vitals.h"

typedef struct {
    double low_bpm, high_bpm; // at or beyond these
    double low_spo2_pct;      // under this; 0 for no alarm
    double trend_fall_pct;    // of a dip; 0 for no alarm
} AlarmLimits;

typedef enum { FINGER_AWAITED, FINGER_PRESENT, FINGER_ABSENT } Finger;

// Scripts rely on the names of states and alarms: add, never rename.
typedef enum {
    STATE_STARTING,
    STATE_NO_FINGER,
    STATE_UNSTEADY, // a finger is there, but gives no rate
    STATE_LOW,
    STATE_NORMAL,
    STATE_HIGH
} PulseState;

typedef enum {
    ALARM_NO_FINGER,
    ALARM_LOW_RATE,
    ALARM_HIGH_RATE,
    ALARM_LOW_SPO2,
    ALARM_FALLING_TREND,
    ALARM_COUNT
} Alarm;

// All zeros is the start.
typedef struct {
    PulseState state;
    bool is_on[ALARM_COUNT];
    unsigned bells; // how often an alarm has started
    double time_s, contradicted_s[ALARM_COUNT];
} Alarms;

AlarmLimits alarms_default_limits(void);

// Takes the newest reading, at least once a second. `fall` is that of a dip under way, in percent
// of the trend or points of SpO2, whichever is more; 0 if there is none.
void alarms_update(Alarms *alarms, const AlarmLimits *limits, Finger finger, const Second *now,
                   double fall);

// "STARTING", "NO FINGER", "UNSTEADY", "LOW", "NORMAL" or "HIGH".
const char *pulse_state_name(PulseState state);

// "no_finger", "low_rate", "high_rate", "low_spo2" or "falling_trend".
const char *alarm_name(Alarm alarm);
