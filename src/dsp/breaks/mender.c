#include "dsp/breaks/mender.h"

#include "base/constants.h"
#include "dsp/breaks/backlog.h"
#include "dsp/breaks/finder.h"
#include "dsp/breaks/silence.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double BLOCK_S = 0.05;
// A longer hole could hide a whole upstroke.
static const double LONGEST_BRIDGE_S = 0.2;
// The backlog is moved up once this many samples are no longer needed.
enum { FORGOTTEN_AT_ONCE = 512 };

struct Mender {
    MenderDesign design;
    Backlog backlog;
    Traces traces;
    double sample_s, first_s; // between samples, and the time of the backlog's first
    size_t given;             // samples of the backlog that have been handed on
    Stretch clean;            // since the last break; the next block to judge starts at its end
    Breaks breaks;
    double owed_s; // lost time short of a whole sample
    bool is_silent, has_opened;
    Opening opening;
    Silence silence;
    double complex last_heard[LED_COUNT];
    float complex reference[LED_COUNT], steady_turn[LED_COUNT]; // the latest, and its usual step
    FloatArray steering[LED_COUNT];
    double steering_due; // the sample of the backlog at which the next value of the light lies
};

Mender *mender_create(const MenderDesign *design) {
    Mender *mender = calloc(1, sizeof *mender);
    if (mender == NULL) {
        return NULL;
    }
    const Mixer *mixer = design->mixers[LED_RED];
    double delay_s = (double)(mixer->span - 1) / 2 / mixer->rate_hz;
    mender->design = *design;
    mender->backlog.path_count = design->path_count;
    memcpy(mender->backlog.leds, design->leds, design->path_count * sizeof *design->leds);
    mender->sample_s = (double)mixer->step / mixer->rate_hz;
    mender->first_s = design->start_s + delay_s;
    mender->steering_due = -(delay_s + 0.5 / LIGHT_RATE_HZ) / mender->sample_s + 1;
    mender->traces = (Traces){.led_count = design->led_count,
                              .block = size_max(4, (size_t)lround(BLOCK_S / mender->sample_s)),
                              .step = mixer->step,
                              .frame_rate_hz = mixer->rate_hz};
    for (Led led = 0; led < design->led_count; led++) {
        double carrier_hz = design->mixers[led]->frequency_hz;
        mender->traces.traces[led].carrier_hz = carrier_hz;
        mender->steady_turn[led] = (float complex)cexp(2 * PI * I * carrier_hz * mender->sample_s);
    }
    return mender;
}

static double time_at(const Mender *mender, size_t index) {
    return mender->first_s + (double)index * mender->sample_s;
}

static Span span_of(const Mender *mender, Stretch stretch) {
    return (Span){time_at(mender, stretch.first), time_at(mender, stretch.end)};
}

// The angle is small enough for two terms of the arc sine.
static inline float steered(float from_x, float from_y, float to_x, float to_y,
                            float complex steady) {
    float sine = to_y * (from_x * crealf(steady) - from_y * cimagf(steady)) -
                 to_x * (from_y * crealf(steady) + from_x * cimagf(steady));
    return sine + sine * sine * sine * (1.0F / 6);
}

static void measure_steering(Mender *mender, Led led, float *restrict steering) {
    const float *x = mender->design.mixers[led]->cosine;
    const float *y = mender->design.mixers[led]->sine;
    float complex steady = mender->steady_turn[led];
    steering[0] =
        steered(crealf(mender->reference[led]), cimagf(mender->reference[led]), x[0], y[0], steady);
    for (size_t i = 1; i < MIXER_CHUNK; i++) {
        steering[i] = steered(x[i - 1], y[i - 1], x[i], y[i], steady);
    }
    mender->reference[led] = x[MIXER_CHUNK - 1] + I * y[MIXER_CHUNK - 1];
}

static void aim_traces(Mender *mender, const size_t guides[LED_COUNT]) {
    for (Led led = 0; led < mender->design.led_count; led++) {
        Trace *trace = &mender->traces.traces[led];
        trace->x = backlog_signal(&mender->backlog, 2 * guides[led]);
        trace->y = backlog_signal(&mender->backlog, 2 * guides[led] + 1);
        trace->steering = mender->backlog.rows[led].items;
    }
}

// Returns the samples to insert.
static size_t note_splice(Mender *mender, const Break *found) {
    Breaks *breaks = &mender->breaks;
    breaks->last_splice_s = time_at(mender, (found->spoilt.first + found->spoilt.end) / 2);
    breaks->first_splice_s =
        breaks->splice_count++ == 0 ? breaks->last_splice_s : breaks->first_splice_s;
    breaks->unmeasured_count += found->lost_frames == 0;
    mender->owed_s += (double)found->lost_frames / mender->traces.frame_rate_hz;
    size_t inserted = (size_t)fmax(0, round(mender->owed_s / mender->sample_s));
    mender->owed_s -= (double)inserted * mender->sample_s;
    breaks->restored_s += (double)inserted * mender->sample_s;
    return inserted;
}

static bool mend(Mender *mender, const Break *found) {
    Backlog *backlog = &mender->backlog;
    bool is_splice = found->kind == BREAK_SPLICE;
    size_t inserted = is_splice ? note_splice(mender, found) : 0;
    Stretch hole = {found->spoilt.first, found->spoilt.end + inserted};
    Stretch around = {mender->clean.first, found->clean_end + inserted};
    around.first =
        size_max(around.first + FINDER_HISTORY * mender->traces.block, mender->clean.end) -
        FINDER_HISTORY * mender->traces.block;
    Span span = span_of(mender, hole);
    for (Led led = 0; led < mender->design.led_count; led++) {
        backlog_turn(backlog, led, found->spoilt.end,
                     found->drift_rad[led] * (double)inserted - found->jump_rad[led]);
    }
    mender->clean = (Stretch){hole.end, hole.end};
    if (!backlog_insert(backlog, found->spoilt.end, inserted) ||
        (!is_splice && !spans_add(&mender->breaks.silences, span, 0))) {
        return false;
    }
    if (span.end_s - span.start_s <= LONGEST_BRIDGE_S && (!is_splice || found->lost_frames > 0)) {
        return backlog_bridge(backlog, hole, around);
    }
    backlog_blank(backlog, hole);
    return !is_splice || spans_add(&mender->breaks.spoilt, span, 0);
}

static bool pass_silence(Mender *mender, Stretch stretch) {
    backlog_blank(&mender->backlog, stretch);
    mender->clean = (Stretch){stretch.end, stretch.end};
    return spans_add(&mender->breaks.silences, span_of(mender, stretch), mender->sample_s);
}

static bool begin_silence(Mender *mender, Stretch spoilt) {
    const Traces *traces = &mender->traces;
    size_t quiet = mender->clean.end + traces->block;
    for (Led led = 0; led < traces->led_count; led++) {
        mender->last_heard[led] =
            trace_mean(&traces->traces[led], spoilt.first - traces->block, traces->block);
    }
    mender->silence = silence_measure(traces, quiet, (spoilt.end - quiet) / traces->block);
    mender->is_silent = true;
    mender->opening = OPENING_LIT;
    return pass_silence(mender, spoilt);
}

static bool follow_silence(Mender *mender, size_t end) {
    const Traces *traces = &mender->traces;
    Stretch next = {mender->clean.end, mender->clean.end + traces->block};
    if (next.first + SILENCE_BLOCKS * traces->block <= end &&
        silence_has_ended(&mender->silence, traces, next.first)) {
        for (Led led = 0; led < traces->led_count; led++) {
            double complex heard = trace_mean(&traces->traces[led], next.end, traces->block);
            double angle_rad = carg(mender->last_heard[led] * conj(heard));
            backlog_turn(&mender->backlog, led, next.end, isnan(angle_rad) ? 0 : angle_rad);
        }
        mender->is_silent = false;
    }
    return pass_silence(mender, next);
}

static bool watch_opening(Mender *mender) {
    const Traces *traces = &mender->traces;
    size_t end = mender->clean.end;
    if (mender->opening != OPENING_UNDECIDED ||
        end < mender->clean.first + OPENING_BLOCKS * traces->block) {
        return true;
    }
    if (!mender->has_opened) {
        mender->has_opened = true;
        mender->silence =
            silence_measure(traces, end - OPENING_BLOCKS * traces->block, OPENING_BLOCKS);
    }
    mender->opening = silence_judge_opening(&mender->silence, traces, end);
    Span span = {mender->design.start_s,
                 time_at(mender, end - (SILENCE_BLOCKS - 1) * traces->block)};
    return mender->opening != OPENING_SILENT || mender->breaks.silences.count > 0 ||
           spans_add(&mender->breaks.silences, span, 0);
}

static bool has_gap(const Traces *traces, Stretch stretch) {
    double complex sum = 0;
    for (Led led = 0; led < traces->led_count; led++) {
        sum += trace_mean(&traces->traces[led], stretch.first, stretch.end - stretch.first);
    }
    return !isfinite(creal(sum) + cimag(sum));
}

// Judges the next block, unless that has to wait for more samples.
static bool advance(Mender *mender, bool is_last, bool *must_wait) {
    const Traces *traces = &mender->traces;
    Stretch next = {mender->clean.end, mender->clean.end + traces->block};
    size_t wanted =
        next.first + (mender->is_silent ? SILENCE_BLOCKS : FINDER_LOOKAHEAD) * traces->block;
    size_t end = size_min(wanted, mender->backlog.count);
    Habit habit;
    bool is_gap = !mender->is_silent && has_gap(traces, next);
    bool is_suspected =
        !mender->is_silent && !is_gap && break_is_suspected(traces, mender->clean, &habit);
    *must_wait = (mender->is_silent || is_suspected) && end < wanted && !is_last;
    if (*must_wait || mender->is_silent) {
        return *must_wait || follow_silence(mender, end);
    }
    Break found = {.kind = BREAK_NONE};
    if (is_suspected && !has_gap(traces, (Stretch){next.first, end})) {
        found = break_examine(traces, mender->clean, end, &habit);
    }
    // Too near the end to be examined, it is most likely one more of its kind.
    if (is_suspected && end < wanted && found.kind == BREAK_NONE &&
        mender->breaks.splice_count > 0) {
        found = (Break){BREAK_SPLICE, {next.first - traces->block, end}, .clean_end = end};
    }
    if (found.kind != BREAK_NONE) {
        return found.kind == BREAK_SILENCE ? begin_silence(mender, found.spoilt)
                                           : mend(mender, &found);
    }
    mender->clean = (Stretch){is_gap ? next.end : mender->clean.first, next.end};
    return watch_opening(mender);
}

static void forget_old(Mender *mender) {
    size_t kept = (FINDER_HISTORY + 1) * mender->traces.block;
    if (mender->given < kept + FORGOTTEN_AT_ONCE) {
        return;
    }
    size_t count = mender->given - kept;
    backlog_forget(&mender->backlog, count);
    mender->first_s = time_at(mender, count);
    mender->given -= count;
    mender->steering_due -= (double)count;
    mender->clean =
        (Stretch){size_max(mender->clean.first, count) - count, mender->clean.end - count};
}

static bool resample_steering(Mender *mender) {
    double samples = 1.0 / LIGHT_RATE_HZ / mender->sample_s;
    while (mender->given > 0 && mender->steering_due < (double)mender->given) {
        size_t index = mender->steering_due > 0 ? (size_t)mender->steering_due : 0;
        for (Led led = 0; led < mender->design.led_count; led++) {
            float angle_rad = (float)samples * mender->backlog.rows[led].items[index];
            if (!array_push(&mender->steering[led], angle_rad)) {
                return false;
            }
        }
        mender->steering_due += samples;
    }
    return true;
}

bool mender_process(Mender *mender, const size_t guides[LED_COUNT], const float **signals,
                    size_t *count, bool is_last) {
    Backlog *backlog = &mender->backlog;
    size_t block = mender->traces.block;
    float steering[LED_COUNT][MIXER_CHUNK] = {0};
    for (Led led = 0; led < mender->design.led_count; led++) {
        measure_steering(mender, led, steering[led]);
    }
    forget_old(mender);
    bool has_memory = backlog_append(
        backlog, (const float *[]){steering[LED_RED], steering[LED_IR]}, signals, *count);
    for (bool must_wait = false;
         has_memory && !must_wait && mender->clean.end + block <= backlog->count;) {
        aim_traces(mender, guides);
        has_memory = advance(mender, is_last, &must_wait);
    }
    if (has_memory && is_last && mender->is_silent) {
        has_memory = pass_silence(mender, (Stretch){mender->clean.end, backlog->count});
    }
    size_t ready =
        is_last ? backlog->count : size_max(mender->clean.end, mender->clean.first + block) - block;
    for (size_t i = 0; has_memory && i < 2 * backlog->path_count; i++) {
        signals[i] = backlog_signal(backlog, i) + mender->given;
    }
    *count = ready - mender->given;
    mender->given = ready;
    return has_memory && resample_steering(mender);
}

const Breaks *mender_breaks(const Mender *mender) {
    return &mender->breaks;
}

FloatArray *mender_steering(Mender *mender, Led led) {
    return &mender->steering[led];
}

void mender_destroy(Mender *mender) {
    if (mender == NULL) {
        return;
    }
    backlog_free(&mender->backlog);
    free(mender->breaks.silences.items);
    free(mender->breaks.spoilt.items);
    for (Led led = 0; led < LED_COUNT; led++) {
        free(mender->steering[led].items);
    }
    free(mender);
}
