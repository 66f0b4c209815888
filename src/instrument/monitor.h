// Analyses a live source in constant memory: frames go in, and a reading comes out each second.
#pragma once

#include "instrument/analysis.h"
#include "instrument/monitor/probe.h"
#include "vitals/live/sliding.h"

enum { MONITOR_TREND_S = 180, MONITOR_MOST_CHANNELS = 16 };

// The instrument at one moment.
typedef struct {
    Second second;
    bool spo2_calibrated;
    Alarms alarms;
    Warnings warnings;       // only what is wrong now
    Warnings bench_warnings; // those of them that hold with no finger too
    size_t led_count;        // 0 until the signal is understood
    // Means of the last half second. X and Y are NaN unless the lock-in gives the light.
    double level[LED_COUNT], x[LED_COUNT], y[LED_COUNT];
    size_t channel_count;
    // The nearest that the last second came to a rail, in % of half the range. NaN if unknown.
    double headroom_pct[MONITOR_MOST_CHANNELS];
    // A value a second, the newest last.
    float trend_pct[MONITOR_TREND_S], spo2_change_pct[MONITOR_TREND_S];
    bool charts_spo2; // R is steady enough to show a dip, so it is charted instead of the trend
} LiveReading;

typedef struct {
    // Each LED's light as it comes, at LIGHT_RATE_HZ.
    void (*take_light)(void *context, const FrontEnd *front, const LightBlock *block);
    // At every whole second of the input.
    void (*take_second)(void *context, const LiveReading *reading);
    void *context;
} MonitorSink;

typedef struct Monitor Monitor;

// `info` must outlive the monitor. NULL on failure.
Monitor *monitor_create(const SourceInfo *info, const AnalysisOptions *options,
                        const AlarmLimits *limits, MonitorSink sink, Error *error);

// The readings do not depend on the block size.
bool monitor_process(Monitor *monitor, const float *frames, size_t count, Error *error);

// Delivers the light that the filters still hold.
bool monitor_finish(Monitor *monitor, Error *error);

// It is renewed ten times a second.
const LiveReading *monitor_reading(const Monitor *monitor);

const FrontEnd *monitor_front_end(const Monitor *monitor);

// For one of the reading's channels.
Probe *monitor_probe(Monitor *monitor, size_t channel);

// An LED's light at LIGHT_RATE_HZ as the front end gives it, over the last PROBE_OUTLINE_S.
const Strip *monitor_light(const Monitor *monitor, Led led);

// As sliding_wave.
void monitor_wave(Monitor *monitor, ShownWave *wave);

// As pipeline_set_tau.
void monitor_set_tau(Monitor *monitor, double tau_s);

// Tells that the user has turned an LED's tone off, which is then no fault, or on again. The
// vitals start afresh, since what they knew was of other light.
void monitor_switch_tone(Monitor *monitor, Led led, bool is_off);

void monitor_zero_trend(Monitor *monitor);

// Accepts NULL.
void monitor_destroy(Monitor *monitor);
