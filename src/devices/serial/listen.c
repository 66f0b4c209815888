#include "devices/serial/listen.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/text.h"
#include "formats/table/rate.h"

#include <math.h>
#include <stdlib.h>

enum {
    // So many rows outweigh a banner, and show what the lines have in common.
    ENOUGH_ROWS = 40,
    // This many bytes without one row mean the wrong baud rate.
    ENOUGH_NOISE_BYTES = 200,
};

static const unsigned USUAL_BAUDS[] = {9600, 115200, 57600};

static const double TRIAL_EVERY_S = 0.2;
// An Arduino restarts when its port is opened, and takes two seconds over it.
static const double LONGEST_SILENCE_S = 5;
static const double LONGEST_LISTENING_S = 15;
static const double BAUD_TRIAL_S = 1;
// What was buffered comes in a rush, so the clock is read only after that, and for long enough
// that USB's delays of up to 16 ms leave the rate within a few tenths of a percent.
static const double SETTLING_S = 0.5;
static const double MEASURING_S = 2.5;
static const double GOOD_UNCERTAINTY = 0.003;

typedef struct {
    double time_s;
    size_t size; // of all that had come by then
} Arrival;

typedef struct {
    Arrival *items;
    size_t count, capacity;
} Arrivals;

// A straight line through the count of rows against the clock.
typedef struct {
    double first_row_s, span_s;
    double count, time, rows, time_squared, product;
} Pace;

typedef struct {
    Pace pace;
    size_t row_count;
    Times times;
    Axis axis;
} Trial;

static void pace_add(Pace *pace, double time_s, size_t row_count) {
    pace->first_row_s = isnan(pace->first_row_s) ? time_s : pace->first_row_s;
    time_s -= pace->first_row_s + SETTLING_S;
    if (time_s >= 0) {
        pace->span_s = time_s;
        pace->count++;
        pace->time += time_s;
        pace->rows += (double)row_count;
        pace->time_squared += time_s * time_s;
        pace->product += time_s * (double)row_count;
    }
}

// NaN until there is enough to go by.
static double pace_hz(const Pace *pace) {
    double rate_hz = (pace->count * pace->product - pace->time * pace->rows) /
                     (pace->count * pace->time_squared - pace->time * pace->time);
    return pace->span_s >= MEASURING_S && pace->count > 2 && rate_hz > 0 ? rate_hz : NAN;
}

// Decodes what was heard in the pieces in which it came.
static bool replay(Decoder *decoder, const Hearing *hearing, const Arrivals *arrivals, Trial *trial,
                   Error *error) {
    size_t done = 0;
    for (size_t i = 0; i < arrivals->count + hearing->has_ended; i++) {
        size_t size = i < arrivals->count ? arrivals->items[i].size - done : 0;
        Rows rows;
        if (!decoder_feed(decoder, hearing->bytes + done, size, &rows, error)) {
            return false;
        }
        done += size;
        for (size_t row = 0; row < rows.count; row++) {
            if (fabs(rows.times[row]) < TIMES_LARGEST &&
                !times_append(&trial->times, &rows.times[row], 1, error)) {
                return false;
            }
        }
        trial->row_count += rows.count;
        if (rows.count > 0 && size > 0) {
            pace_add(&trial->pace, arrivals->items[i].time_s, trial->row_count);
        }
    }
    return true;
}

static bool find_rate(const Decoder *decoder, const FileOptions *options, bool is_last,
                      Trial *trial, Hearing *hearing, Error *error) {
    SourceInfo *info = &hearing->info;
    const Timing *timing = decoder_timing(decoder);
    Axis *axis = &trial->axis;
    if (trial->times.count == 0 || !axis_settle(axis, &trial->times, timing->kind, true, error)) {
        axis->step = NAN;
        axis->jump = INFINITY;
    }
    *info = *decoder_info(decoder);
    info->frame_count = -1;
    hearing->step = axis->step;
    hearing->jump = axis->jump;
    hearing->warnings.count = 0;
    if (!rate_choose(axis, timing, options, info, &hearing->warnings, error)) {
        return false;
    }
    bool is_rough = options->rate_hz == 0 && timing->kind >= TIME_SECONDS &&
                    axis->uncertainty > GOOD_UNCERTAINTY;
    double measured_hz = pace_hz(&trial->pace);
    hearing->is_measured = (isnan(info->rate_hz) || is_rough) && !isnan(measured_hz);
    if (hearing->is_measured) {
        info->rate_hz = measured_hz;
        text_copy(info->rate_from, sizeof info->rate_from,
                  "a measurement against the computer's clock");
    }
    return (!isnan(info->rate_hz) && (hearing->is_measured || !is_rough || is_last)) ||
           fail(error, "it states no sample rate, and does not come steadily for long enough to "
                       "measure one: give --rate");
}

// True once all is known; else the error says what is not. *row_count is how many were decoded.
static bool try_to_understand(Hearing *hearing, const Arrivals *arrivals,
                              const FileOptions *options, bool is_last, size_t *row_count,
                              Error *error) {
    *row_count = 0;
    Decoder *decoder = decoder_create(hearing->bytes, hearing->size, hearing->has_ended, options,
                                      TABLE_OF_SAMPLES, error);
    Trial *trial = decoder != NULL ? calloc(1, sizeof *trial) : NULL;
    bool is_known = decoder != NULL && (trial != NULL || fail_memory(error));
    if (is_known) {
        trial->pace.first_row_s = NAN;
        is_known = replay(decoder, hearing, arrivals, trial, error) &&
                   (trial->row_count >= (hearing->has_ended ? 1 : ENOUGH_ROWS) ||
                    fail(error, "too few samples came: make the board print one to a line, 25 or "
                                "more a second")) &&
                   find_rate(decoder, options, is_last, trial, hearing, error);
        *row_count = trial->row_count;
        times_free(&trial->times);
        free(trial->axis.items);
    }
    free(trial);
    decoder_destroy(decoder);
    return is_known;
}

static bool sounds_like_noise(const Hearing *hearing, size_t row_count) {
    size_t unprintable = 0;
    for (size_t i = 0; i < hearing->size; i++) {
        unprintable += hearing->bytes[i] >= 0x7F || hearing->bytes[i] < '\t';
    }
    return row_count < ENOUGH_ROWS / 4 && hearing->size >= ENOUGH_NOISE_BYTES &&
           4 * unprintable > hearing->size;
}

static unsigned next_baud(unsigned baud) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(USUAL_BAUDS) && USUAL_BAUDS[i] != baud) {
        i++;
    }
    return USUAL_BAUDS[(i + 1) % COUNT_OF(USUAL_BAUDS)];
}

static bool listen_with(Port *port, const FileOptions *options, Hearing *hearing,
                        Arrivals *arrivals, Error *error) {
    double start_s = clock_now_s();
    double heard_s = start_s;
    double tried_s = start_s;
    for (;;) {
        size_t size = 0;
        ReadStatus status =
            port_read(port, hearing->bytes + hearing->size,
                      size_min(TABLE_HEAD_BYTES - hearing->size, DECODER_MOST_FED), &size, error);
        double now_s = clock_now_s();
        hearing->size += size;
        hearing->has_ended = status == READ_END;
        if (status == READ_FAILED ||
            (size > 0 && !array_push(arrivals, (Arrival){now_s, hearing->size}) &&
             !fail_memory(error))) {
            return false;
        }
        heard_s = size > 0 ? now_s : heard_s;
        bool is_silent = port->is_device && now_s - heard_s > LONGEST_SILENCE_S;
        bool is_last = hearing->has_ended || is_silent || hearing->size == TABLE_HEAD_BYTES ||
                       now_s - start_s > LONGEST_LISTENING_S;
        if (is_last && hearing->size == 0) {
            return fail(
                error, "%s is silent: check that %s", port->name,
                port->is_device
                    ? "the board is powered and prints its samples, and that this is its port"
                    : "the program before the pipe is sending samples");
        }
        if (!is_last && (hearing->size == 0 || now_s - tried_s < TRIAL_EVERY_S)) {
            continue;
        }
        tried_s = now_s;
        size_t row_count = 0;
        if (try_to_understand(hearing, arrivals, options, is_last, &row_count, error)) {
            return true;
        }
        if (is_last) {
            return fail(error, "%s: %s", port->name, error->message);
        }
        if (port->is_device && !port->is_baud_named && arrivals->count > 0 &&
            now_s - arrivals->items[0].time_s > BAUD_TRIAL_S &&
            sounds_like_noise(hearing, row_count)) {
            hearing->size = arrivals->count = 0;
            if (!port_set_baud(port, next_baud(port->baud), error)) {
                return false;
            }
        }
    }
}

bool listen_to(Port *port, const FileOptions *options, Hearing *hearing, Error *error) {
    *hearing = (Hearing){.bytes = malloc(TABLE_HEAD_BYTES)};
    Arrivals arrivals = {0};
    bool is_understood = (hearing->bytes != NULL || fail_memory(error)) &&
                         listen_with(port, options, hearing, &arrivals, error);
    free(arrivals.items);
    return is_understood;
}
