// A live reading in words and as JSON.
#pragma once

#include "output/json.h"
#include "output/live/panel.h"
#include "output/live/quantity.h"

// Holds any reading or panel as JSON, with all of its warnings.
enum { READOUT_SIZE = 65536 };

// "72 bpm", or "--" if it is unknown.
Short readout_number(double value, int decimals, bool with_sign, const char *unit);

// "02:05" or "1:02:05".
Short readout_clock(double time_s);

const char *readout_alarm(const LiveReading *reading, Alarm alarm);

// "Red" or "IR", or "Level" where there is one wave.
const char *readout_led(const LiveReading *reading, Led led);

// One line for a person, with its newline: the vitals in the pulse view, else the levels.
void readout_line(View view, const LiveReading *reading, const char *unit, char *text, size_t size);

// The keys of --series, then state, alarms, spo2_calibrated, warnings, levels and headroom_pct. The
// alarms and warnings are those of the view. NULL without memory.
json_t *readout_json(View view, const LiveReading *reading);

// Writes a value between two texts, and frees it. Empty if it is NULL or does not fit.
void readout_wrap(const char *before, json_t *value, const char *after, char text[READOUT_SIZE]);
