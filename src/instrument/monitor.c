#include "instrument/monitor.h"

#include "dsp/stats.h"
#include "instrument/monitor/recent_faults.h"
#include "instrument/withholding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The alarms see a new reading this often.
enum { TICKS_PER_S = 10 };

// The levels are means of this many of the newest samples.
enum { LEVEL_LENGTH = LIGHT_RATE_HZ / 2 };

// A tone that is switched has passed the sound card's buffer and the lock-in by then.
static const double SWITCHING_S = 0.8;

struct Monitor {
    const SourceInfo *info;
    AnalysisOptions options;
    AlarmLimits limits;
    MonitorSink sink;
    Pipeline *pipeline;
    Sliding *sliding;     // NULL until the signal is understood, and while a tone is switched
    double vitals_from_s; // earlier light is left out of them
    int64_t frames, ticks;
    Probe probes[MONITOR_MOST_CHANNELS];
    Strip light[LED_COUNT], x[LED_COUNT], y[LED_COUNT];
    RecentFaults faults;
    LiveReading reading;
};

static bool start_sliding(Monitor *monitor, const FrontEnd *front, double start_s, Error *error) {
    Light kind = {.start_s = start_s,
                  .led_count = front->led_count,
                  .source_rate_hz = monitor->info->rate_hz,
                  .is_detected = front->signal != SIGNAL_BASEBAND};
    monitor->options.vitals = analysis_vitals_options(&monitor->options, front->info);
    monitor->sliding = sliding_create(&kind, &monitor->options.vitals);
    return monitor->sliding != NULL || fail_memory(error);
}

static Led lone_led(const Monitor *monitor, const FrontEnd *front) {
    const bool *is_off = monitor->faults.is_off;
    if (front->led_count < LED_COUNT || is_off[LED_RED] == is_off[LED_IR]) {
        return front_end_lone_led(front);
    }
    return is_off[LED_RED] ? LED_IR : LED_RED;
}

// The front end gives the vitals a gap for silent tones, but their level is to be seen as zero.
static void show_light(Strip *strip, const float *values, size_t count, bool is_silent) {
    for (size_t i = 0; i < count; i++) {
        float value = is_silent && isnan(values[i]) ? 0 : values[i];
        strip_append(strip, &value, 1, 1);
    }
}

static bool take_light(void *context, const FrontEnd *front, const LightBlock *block,
                       Error *error) {
    Monitor *monitor = context;
    monitor->reading.led_count = front->led_count;
    bool is_silent =
        spans_overlap(&front->seen.breaks.silences, block->start_s - 2 * LOCKIN_EDGE_S, INFINITY);
    for (size_t led = 0; led < front->led_count; led++) {
        show_light(&monitor->light[led], block->amplitude[led], block->count, is_silent);
        if (block->x[led] != NULL) {
            show_light(&monitor->x[led], block->x[led], block->count, is_silent);
            show_light(&monitor->y[led], block->y[led], block->count, is_silent);
        }
    }
    monitor->sink.take_light(monitor->sink.context, front, block);
    if (block->start_s < monitor->vitals_from_s) {
        return true;
    }
    if (monitor->sliding == NULL && !start_sliding(monitor, front, block->start_s, error)) {
        return false;
    }
    SlidingInput input = {{block->amplitude[LED_RED], block->amplitude[LED_IR]},
                          block->count,
                          &front->clipped,
                          lone_led(monitor, front)};
    return sliding_add(monitor->sliding, &input, error);
}

static bool make_strips(Monitor *monitor) {
    size_t channel_count = monitor->reading.channel_count;
    bool is_ok = true;
    for (size_t i = 0; is_ok && i < channel_count; i++) {
        is_ok = probe_init(&monitor->probes[i], monitor->info->rate_hz, channel_count);
    }
    for (Led led = 0; is_ok && led < LED_COUNT; led++) {
        is_ok = strip_init(&monitor->light[led], (size_t)PROBE_OUTLINE_S * LIGHT_RATE_HZ) &&
                strip_init(&monitor->x[led], LEVEL_LENGTH) &&
                strip_init(&monitor->y[led], LEVEL_LENGTH);
    }
    return is_ok;
}

static double newest_mean(const Strip *strip) {
    return strip_mean(strip, strip_end(strip) - LEVEL_LENGTH, strip_end(strip));
}

static void measure_bench(Monitor *monitor) {
    LiveReading *reading = &monitor->reading;
    for (size_t c = 0; c < reading->channel_count; c++) {
        Range range = probe_range(&monitor->probes[c], 1);
        double pct = channel_headroom_pct(&monitor->info->channels[c], range.low, range.high);
        reading->headroom_pct[c] = isfinite(pct) ? clamp(pct, 0, 100) : NAN;
    }
    for (Led led = 0; led < LED_COUNT; led++) {
        reading->level[led] = newest_mean(&monitor->light[led]);
        reading->x[led] = newest_mean(&monitor->x[led]);
        reading->y[led] = newest_mean(&monitor->y[led]);
    }
}

Monitor *monitor_create(const SourceInfo *info, const AnalysisOptions *options,
                        const AlarmLimits *limits, MonitorSink sink, Error *error) {
    Monitor *monitor = calloc(1, sizeof *monitor);
    if (monitor == NULL) {
        fail_memory(error);
        return NULL;
    }
    monitor->info = info;
    monitor->options = *options;
    monitor->limits = *limits;
    monitor->sink = sink;
    LiveReading *reading = &monitor->reading;
    reading->second = second_unknown();
    reading->channel_count = size_min(info->channel_count, MONITOR_MOST_CHANNELS);
    for (size_t i = 0; i < MONITOR_TREND_S; i++) {
        reading->trend_pct[i] = reading->spo2_change_pct[i] = NAN;
    }
    SignalOptions signal = analysis_signal_options(options);
    signal.with_phase = true;
    monitor->pipeline = pipeline_create(info, &signal, (LightSink){take_light, monitor}, error);
    if (monitor->pipeline == NULL || !(make_strips(monitor) || fail_memory(error))) {
        monitor_destroy(monitor);
        return NULL;
    }
    measure_bench(monitor);
    return monitor;
}

static void watch_frames(Monitor *monitor, const float *frames, size_t count) {
    const SourceInfo *info = monitor->info;
    recent_faults_watch(&monitor->faults, info, frames, count,
                        (double)monitor->frames / info->rate_hz);
    for (size_t c = 0; c < monitor->reading.channel_count; c++) {
        probe_add(&monitor->probes[c], frames + c, count, info->channel_count);
    }
}

// As they were found, before any is withheld.
static VitalsFacts present_vitals(const Monitor *monitor) {
    const SlidingNow *now = sliding_now(monitor->sliding);
    return (VitalsFacts){now->second.hr_bpm, now->second.ratio_r, now->oxygen,
                         .options = &monitor->options.vitals};
}

static void gather_warnings(Monitor *monitor) {
    LiveReading *reading = &monitor->reading;
    VitalsFacts vitals;
    if (monitor->sliding != NULL) {
        vitals = present_vitals(monitor);
    }
    recent_faults_diagnose(&monitor->faults, monitor_front_end(monitor),
                           monitor->sliding != NULL ? &vitals : NULL, monitor->probes, reading);
}

static void append_to_chart(float chart[MONITOR_TREND_S], double value) {
    memmove(chart, chart + 1, (MONITOR_TREND_S - 1) * sizeof *chart);
    chart[MONITOR_TREND_S - 1] = (float)value;
}

static void end_second(Monitor *monitor) {
    LiveReading *reading = &monitor->reading;
    append_to_chart(reading->trend_pct, reading->second.trend_pct);
    append_to_chart(reading->spo2_change_pct, reading->second.spo2_change_pct);
    monitor->sink.take_second(monitor->sink.context, reading);
}

static void tick(Monitor *monitor) {
    LiveReading *reading = &monitor->reading;
    Finger finger = FINGER_AWAITED;
    double fall = 0;
    if (monitor->sliding != NULL) {
        const SlidingNow *now = sliding_now(monitor->sliding);
        finger = now->finger;
        fall = now->fall;
        reading->charts_spo2 = now->rests_on_pulse;
        reading->second = now->second;
        reading->spo2_calibrated = now->spo2_calibrated;
        VitalsFacts vitals = present_vitals(monitor);
        Spoilt spoilt =
            judge_spoilt(&(Evidence){pipeline_front_end(monitor->pipeline), .vitals = &vitals});
        withhold_second(&reading->second, spoilt);
        fall = spoilt == SPOILT_NOTHING ? fall : 0;
        finger = spoilt == SPOILT_ALL ? FINGER_ABSENT : finger;
    }
    reading->second.time_s = (double)++monitor->ticks / TICKS_PER_S;
    alarms_update(&reading->alarms, &monitor->limits, finger, &reading->second, fall);
    measure_bench(monitor);
    gather_warnings(monitor);
    if (monitor->ticks % TICKS_PER_S == 0) {
        end_second(monitor);
    }
}

static int64_t frames_until_tick(const Monitor *monitor) {
    double tick_s = (double)(monitor->ticks + 1) / TICKS_PER_S;
    return llround(tick_s * monitor->info->rate_hz) - monitor->frames;
}

bool monitor_process(Monitor *monitor, const float *frames, size_t count, Error *error) {
    while (count > 0) {
        size_t part = size_min(count, (size_t)frames_until_tick(monitor));
        watch_frames(monitor, frames, part);
        if (part > 0 && !pipeline_process(monitor->pipeline, frames, part, error)) {
            return false;
        }
        monitor->frames += (int64_t)part;
        frames += part * monitor->info->channel_count;
        count -= part;
        while (frames_until_tick(monitor) <= 0) {
            tick(monitor);
        }
    }
    return true;
}

bool monitor_finish(Monitor *monitor, Error *error) {
    return pipeline_finish(monitor->pipeline, error);
}

const LiveReading *monitor_reading(const Monitor *monitor) {
    return &monitor->reading;
}

const FrontEnd *monitor_front_end(const Monitor *monitor) {
    return pipeline_front_end(monitor->pipeline);
}

Probe *monitor_probe(Monitor *monitor, size_t channel) {
    return &monitor->probes[channel];
}

const Strip *monitor_light(const Monitor *monitor, Led led) {
    return &monitor->light[led];
}

void monitor_wave(Monitor *monitor, ShownWave *wave) {
    if (monitor->sliding != NULL) {
        sliding_wave(monitor->sliding, wave);
        return;
    }
    *wave = (ShownWave){0};
    for (size_t i = 0; i < SLIDING_WAVE_LENGTH; i++) {
        wave->values[i] = NAN;
    }
}

void monitor_set_tau(Monitor *monitor, double tau_s) {
    pipeline_set_tau(monitor->pipeline, tau_s);
}

void monitor_switch_tone(Monitor *monitor, Led led, bool is_off) {
    double now_s = (double)monitor->frames / monitor->info->rate_hz;
    monitor->faults.is_off[led] = is_off;
    monitor->vitals_from_s = now_s + SWITCHING_S;
    sliding_destroy(monitor->sliding);
    monitor->sliding = NULL;
    monitor->reading.second = second_unknown();
    monitor->reading.second.time_s = (double)monitor->ticks / TICKS_PER_S;
    // Starting afresh is no lost finger, so it rings no bell.
    monitor->reading.alarms.state = STATE_STARTING;
}

void monitor_zero_trend(Monitor *monitor) {
    if (monitor->sliding != NULL) {
        sliding_zero_trend(monitor->sliding);
        monitor->reading.second.trend_pct = monitor->reading.second.spo2_change_pct = NAN;
    }
}

void monitor_destroy(Monitor *monitor) {
    if (monitor != NULL) {
        pipeline_destroy(monitor->pipeline);
        sliding_destroy(monitor->sliding);
        for (size_t i = 0; i < monitor->reading.channel_count; i++) {
            probe_free(&monitor->probes[i]);
        }
        for (Led led = 0; led < LED_COUNT; led++) {
            free(monitor->light[led].values);
            free(monitor->x[led].values);
            free(monitor->y[led].values);
        }
        free(monitor);
    }
}
