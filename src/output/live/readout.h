// A live reading in words and as JSON.
#pragma once

#include "instrument/monitor.h"
#include "output/json.h"

// Holds any reading as JSON, with all of its warnings.
enum { READOUT_SIZE = 32768 };

typedef struct {
    char text[32];
} Short;

// "72 bpm", or "--" if it is unknown.
Short readout_number(double value, int decimals, bool with_sign, const char *unit);

// "02:05" or "1:02:05".
Short readout_clock(double time_s);

const char *readout_alarm(const LiveReading *reading, Alarm alarm);

// One line for a person, with its newline.
void readout_line(const LiveReading *reading, char *text, size_t size);

// The keys of --series, then state, alarms, spo2_calibrated and warnings. NULL without memory.
json_t *readout_json(const LiveReading *reading);

// Writes a value between two texts, and frees it. Empty if it is NULL or does not fit.
void readout_wrap(const char *before, json_t *value, const char *after, char text[READOUT_SIZE]);

// What the chart of the last minutes shows.
const char *readout_chart_title(const LiveReading *reading);
