#include "devices/serial/detect.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/text.h"
#include "devices/rate_meter.h"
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
// Rows from before the port was opened may wait in a USB adapter, and come within this time. An
// Arduino's restart then keeps the port silent for longer than this.
static const double STALE_S = 0.4;
// A time column that gives the rate less well than this share yields to the computer's clock.
static const double GOOD_UNCERTAINTY = 0.003;

typedef struct {
    double time_s;
    size_t size; // of all that had come by then
} Arrival;

typedef struct {
    Arrival *items;
    size_t count, capacity;
    double start_s; // when listening began
} Arrivals;

typedef struct {
    RateMeter meter;
    size_t row_count, early_row_count; // in all, and within STALE_S
    Times times;
    Axis axis;
} Trial;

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
            double time_s = arrivals->items[i].time_s;
            rate_meter_add(&trial->meter, trial->row_count, time_s);
            trial->early_row_count += time_s - arrivals->start_s < STALE_S ? rows.count : 0;
        }
    }
    return true;
}

// On a port, the stream proper starts at the last jump or restart of its time; without times, any
// early row may be old. A pipe may hold a saved stream whose gaps are real, so there only a lone
// first row, whose time was cut, is stale.
static int64_t count_stale_rows(const Trial *trial, bool is_timed, bool is_device) {
    const Axis *axis = &trial->axis;
    if (!is_timed) {
        return is_device ? (int64_t)trial->early_row_count : 0;
    }
    return axis->count < 2 ? 0
           : is_device     ? axis->items[axis->count - 1].first_row
                           : axis->items[0].row_count == 1;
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
                    (axis->uncertainty > GOOD_UNCERTAINTY || timing->is_guessed);
    double measured_hz = rate_meter_hz(&trial->meter);
    hearing->is_measured = (isnan(info->rate_hz) || is_rough) && !isnan(measured_hz);
    if (hearing->is_measured) {
        info->rate_hz = measured_hz;
        text_copy(info->rate_from, sizeof info->rate_from, RATE_FROM_CLOCK);
    }
    return (!isnan(info->rate_hz) && (hearing->is_measured || !is_rough || is_last)) ||
           fail(error, "it states no sample rate, and does not come steadily for long enough to "
                       "measure one: give --rate");
}

// True once all is known; else the error says what is not. *row_count is how many were decoded.
static bool try_to_understand(const Port *port, Hearing *hearing, const Arrivals *arrivals,
                              const FileOptions *options, bool is_last, size_t *row_count,
                              Error *error) {
    *row_count = 0;
    Decoder *decoder = decoder_create(hearing->bytes, hearing->size, hearing->has_ended, options,
                                      TABLE_OF_SAMPLES, error);
    Trial *trial = decoder != NULL ? calloc(1, sizeof *trial) : NULL;
    bool is_known = decoder != NULL && (trial != NULL || fail_memory(error));
    if (is_known) {
        is_known = replay(decoder, hearing, arrivals, trial, error) &&
                   (trial->row_count >= (hearing->has_ended ? 1 : ENOUGH_ROWS) ||
                    fail(error, "too few samples came: make the board print one to a line, 25 or "
                                "more a second")) &&
                   find_rate(decoder, options, is_last, trial, hearing, error);
        *row_count = trial->row_count;
        hearing->stale_rows = count_stale_rows(trial, !isnan(hearing->step), port->is_device);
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

typedef struct {
    Port *port;
    const FileOptions *options;
    Hearing *hearing;
    Arrivals arrivals;
    double heard_s;   // when bytes last came
    size_t row_count; // as of the last trial
} Listener;

static void forget_all(Listener *listener) {
    listener->hearing->size = listener->arrivals.count = listener->row_count = 0;
}

static bool may_be_stale(const Listener *listener) {
    return listener->port->is_device && listener->heard_s - listener->arrivals.start_s < STALE_S;
}

static bool receive(Listener *listener, Error *error) {
    Hearing *hearing = listener->hearing;
    size_t size = 0;
    ReadStatus status =
        port_read(listener->port, hearing->bytes + hearing->size,
                  size_min(TABLE_HEAD_BYTES - hearing->size, DECODER_MOST_FED), &size, error);
    double now_s = clock_now_s();
    hearing->has_ended = status == READ_END;
    if (size == 0) {
        // Rows or a cut line, and then silence, mean a restart. Column titles are kept.
        bool ends_in_line = hearing->size > 0 && hearing->bytes[hearing->size - 1] >= ' ';
        if (may_be_stale(listener) && (listener->row_count > 0 || ends_in_line) &&
            now_s - listener->heard_s > STALE_S) {
            forget_all(listener);
        }
        return status != READ_FAILED;
    }
    hearing->size += size;
    listener->heard_s = now_s;
    return array_push(&listener->arrivals, (Arrival){now_s, hearing->size}) || fail_memory(error);
}

static bool try_next_baud(Listener *listener, Error *error) {
    Port *port = listener->port;
    if (!port->is_device || port->is_baud_named ||
        clock_now_s() - listener->arrivals.items[0].time_s <= BAUD_TRIAL_S ||
        !sounds_like_noise(listener->hearing, listener->row_count)) {
        return true;
    }
    forget_all(listener);
    return port_set_baud(port, next_baud(port->baud), error);
}

static bool listen_until_understood(Listener *listener, Error *error) {
    const Port *port = listener->port;
    Hearing *hearing = listener->hearing;
    for (double tried_s = listener->arrivals.start_s; receive(listener, error);) {
        double now_s = clock_now_s();
        bool is_silent = port->is_device && now_s - listener->heard_s > LONGEST_SILENCE_S;
        bool is_last = hearing->has_ended || is_silent || hearing->size == TABLE_HEAD_BYTES ||
                       now_s - listener->arrivals.start_s > LONGEST_LISTENING_S;
        if (is_last && hearing->size == 0) {
            return fail(
                error, "%s is silent: check that %s", port->name,
                port->is_device
                    ? "the board is powered and prints its samples, and that this is its port"
                    : "the program before the pipe is sending samples");
        }
        if (!is_last && (listener->arrivals.count == 0 || now_s - tried_s < TRIAL_EVERY_S)) {
            continue;
        }
        tried_s = now_s;
        if (try_to_understand(port, hearing, &listener->arrivals, listener->options, is_last,
                              &listener->row_count, error) &&
            (is_last || !may_be_stale(listener))) {
            return true;
        }
        if (is_last) {
            return fail(error, "%s: %s", port->name, error->message);
        }
        if (!try_next_baud(listener, error)) {
            break;
        }
    }
    return false;
}

bool detect_stream(Port *port, const FileOptions *options, Hearing *hearing, Error *error) {
    *hearing = (Hearing){.bytes = malloc(TABLE_HEAD_BYTES)};
    double now_s = clock_now_s();
    Listener listener = {port, options, hearing, .arrivals.start_s = now_s, .heard_s = now_s};
    bool is_understood =
        (hearing->bytes != NULL || fail_memory(error)) && listen_until_understood(&listener, error);
    free(listener.arrivals.items);
    return is_understood;
}
