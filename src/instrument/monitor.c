#include "instrument/monitor.h"

#include "dsp/stats.h"
#include "instrument/withholding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The alarms see a new reading this often.
enum { TICKS_PER_S = 10 };

// Long enough to read a warning about something that is already over.
static const double LINGER_S = 10;

// No change of finger dims an LED this much.
static const double DARK_SHARE = 0.02;

struct Monitor {
    const SourceInfo *info;
    AnalysisOptions options;
    AlarmLimits limits;
    MonitorSink sink;
    Pipeline *pipeline;
    Sliding *sliding; // NULL until the signal is understood
    int64_t frames, ticks;
    float lowest[MONITOR_MOST_CHANNELS], highest[MONITOR_MOST_CHANNELS]; // in this second
    double light_sum[LED_COUNT], light_count[LED_COUNT];                 // in this second
    double lit_level[LED_COUNT]; // when there last was a pulse
    Span gap;                    // the latest
    LiveReading reading;
};

static bool start_sliding(Monitor *monitor, const FrontEnd *front, double start_s, Error *error) {
    Light kind = {.start_s = start_s,
                  .led_count = front->led_count,
                  .source_rate_hz = monitor->info->rate_hz,
                  .is_detected = front->signal != SIGNAL_BASEBAND};
    monitor->options.vitals = analysis_vitals_options(&monitor->options, front->info);
    monitor->sliding = sliding_create(&kind, &monitor->options.vitals);
    monitor->reading.led_count = front->led_count;
    return monitor->sliding != NULL || fail_memory(error);
}

static bool take_light(void *context, const FrontEnd *front, const LightBlock *block,
                       Error *error) {
    Monitor *monitor = context;
    if (monitor->sliding == NULL && !start_sliding(monitor, front, block->start_s, error)) {
        return false;
    }
    for (size_t led = 0; led < front->led_count; led++) {
        for (size_t i = 0; i < block->count; i++) {
            if (isfinite(block->amplitude[led][i])) {
                monitor->light_sum[led] += block->amplitude[led][i];
                monitor->light_count[led]++;
            }
        }
    }
    monitor->sink.take_light(monitor->sink.context, front, block);
    SlidingInput input = {{block->amplitude[LED_RED], block->amplitude[LED_IR]},
                          block->count,
                          &front->clipped,
                          front_end_lone_led(front)};
    return sliding_add(monitor->sliding, &input, error);
}

static void start_second(Monitor *monitor) {
    for (size_t i = 0; i < MONITOR_MOST_CHANNELS; i++) {
        monitor->lowest[i] = INFINITY;
        monitor->highest[i] = -INFINITY;
    }
    for (size_t led = 0; led < LED_COUNT; led++) {
        monitor->light_sum[led] = monitor->light_count[led] = 0;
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
    monitor->gap = (Span){-INFINITY, -INFINITY};
    LiveReading *reading = &monitor->reading;
    reading->second = second_unknown();
    reading->level[LED_RED] = reading->level[LED_IR] = NAN;
    reading->channel_count = size_min(info->channel_count, MONITOR_MOST_CHANNELS);
    for (size_t i = 0; i < MONITOR_MOST_CHANNELS; i++) {
        reading->headroom_pct[i] = NAN;
    }
    for (size_t i = 0; i < MONITOR_TREND_S; i++) {
        reading->trend_pct[i] = reading->spo2_change_pct[i] = NAN;
    }
    start_second(monitor);
    SignalOptions signal = analysis_signal_options(options);
    monitor->pipeline = pipeline_create(info, &signal, (LightSink){take_light, monitor}, error);
    if (monitor->pipeline == NULL) {
        free(monitor);
        return NULL;
    }
    return monitor;
}

static void watch_frames(Monitor *monitor, const float *frames, size_t count) {
    size_t stride = monitor->info->channel_count;
    for (size_t i = 0; i < count; i++) {
        const float *frame = frames + i * stride;
        bool is_missing = true;
        for (size_t c = 0; c < monitor->reading.channel_count; c++) {
            monitor->lowest[c] = frame[c] < monitor->lowest[c] ? frame[c] : monitor->lowest[c];
            monitor->highest[c] = frame[c] > monitor->highest[c] ? frame[c] : monitor->highest[c];
            is_missing = is_missing && isnan(frame[c]);
        }
        if (is_missing) {
            double time_s = (double)(monitor->frames + (int64_t)i) / monitor->info->rate_hz;
            monitor->gap.start_s = time_s > monitor->gap.end_s + 1 ? time_s : monitor->gap.start_s;
            monitor->gap.end_s = time_s + 1 / monitor->info->rate_hz;
        }
    }
}

// The front end knows of a carrier that never came, but not of one that has gone.
static void watch_darkness(Monitor *monitor, const FrontEnd *front, LiveFacts *facts) {
    const LiveReading *reading = &monitor->reading;
    bool is_sound = reading->alarms.state >= STATE_LOW && reading->second.quality == QUALITY_GOOD &&
                    !spans_overlap(&front->clipped, facts->recent_s, INFINITY);
    // The front end gives no light at all while the tones are silent.
    bool is_silent = spans_overlap(&front->seen.breaks.silences, front->duration_s - 1, INFINITY);
    for (Led led = 0; front->signal != SIGNAL_BASEBAND && led < reading->led_count; led++) {
        double level = is_silent && isnan(reading->level[led]) ? 0 : reading->level[led];
        facts->is_dark[led] = level < DARK_SHARE * monitor->lit_level[led];
        if (is_sound && !facts->is_dark[led]) {
            monitor->lit_level[led] = reading->second.level[led];
        }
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
    LiveFacts live = {.recent_s = reading->second.time_s - LINGER_S, .gap = monitor->gap};
    VitalsFacts vitals;
    Evidence evidence = {.front = pipeline_front_end(monitor->pipeline), .live = &live};
    if (monitor->sliding != NULL) {
        vitals = present_vitals(monitor);
        evidence.vitals = &vitals;
    }
    watch_darkness(monitor, evidence.front, &live);
    reading->warnings.count = 0;
    diagnose(&evidence, &reading->warnings);
}

static void append_to_chart(float chart[MONITOR_TREND_S], double value) {
    memmove(chart, chart + 1, (MONITOR_TREND_S - 1) * sizeof *chart);
    chart[MONITOR_TREND_S - 1] = (float)value;
}

static void end_second(Monitor *monitor) {
    LiveReading *reading = &monitor->reading;
    for (size_t c = 0; c < reading->channel_count; c++) {
        double pct = channel_headroom_pct(&monitor->info->channels[c], monitor->lowest[c],
                                          monitor->highest[c]);
        reading->headroom_pct[c] = isfinite(pct) ? clamp(pct, 0, 100) : NAN;
    }
    for (size_t led = 0; led < LED_COUNT; led++) {
        double count = monitor->light_count[led];
        reading->level[led] = count > 0 ? monitor->light_sum[led] / count : NAN;
    }
    append_to_chart(reading->trend_pct, reading->second.trend_pct);
    append_to_chart(reading->spo2_change_pct, reading->second.spo2_change_pct);
    gather_warnings(monitor);
    monitor->sink.take_second(monitor->sink.context, reading);
    start_second(monitor);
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

size_t monitor_wave(Monitor *monitor, float wave[SLIDING_WAVE_LENGTH]) {
    if (monitor->sliding != NULL) {
        return sliding_wave(monitor->sliding, wave);
    }
    for (size_t i = 0; i < SLIDING_WAVE_LENGTH; i++) {
        wave[i] = NAN;
    }
    return 0;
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
        free(monitor);
    }
}
