#include "devices/serial/serial.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/text.h"
#include "devices/serial/detect.h"
#include "devices/serial/drift.h"
#include "devices/suspend.h"
#include "devices/timekeeper.h"

#include <math.h>
#include <stdlib.h>

enum { USUAL_BAUD = 9600, PROTOCENTRAL_BAUD = 57600 };

// The decoder holds back a few rows. After a break in the stream those are old, and the next one
// may be joined from two halves, so this many become part of the gap.
enum { ROWS_AT_A_BREAK = 12 };

// A Bluetooth link may stall for a second and then catch up.
static const double LONGEST_SILENCE_S = 2;
// A board that prints only messages for this long has stopped sampling.
static const double LONGEST_PAUSE_S = 1;
// A read waits 0.1 s. If it took this long, the program was stopped or the computer suspended.
static const double LONGEST_READ_S = 1;

typedef struct {
    Source source;
    Port port;
    Hearing hearing;
    size_t replayed; // of the bytes heard at first
    Decoder *decoder;
    Rows rows;
    size_t next_row;
    bool has_ended;
    bool has_failed; // which is told once the last rows are through
    Error failure;
    int64_t frame_count;
    double last_time; // of the last row
    int64_t missing;  // empty frames that are due before the next row
    int64_t filled;   // empty frames given for a pause, since the last sample
    int rows_to_blank;
    Timekeeper keeper;
    double read_s, heard_s, sampled_s; // when the port was last read, gave bytes, gave a sample
    Drift drift;
} SerialSource;

// A board goes on sampling while the computer is suspended, so that time counts.
static double wall_clock_s(void) {
    return clock_now_s() + suspend_total_s();
}

static void check_rate(SerialSource *serial, double now_s, bool may_be_replay) {
    drift_note(&serial->drift, serial->frame_count, now_s, serial->source.info.rate_hz,
               may_be_replay);
}

static void renew_warnings(SerialSource *serial) {
    Warnings *warnings = &serial->source.warnings;
    warnings->count = 0;
    warnings_merge(warnings, &serial->hearing.warnings);
    decoder_warn(serial->decoder, warnings);
    drift_warn(&serial->drift, serial->source.info.rate_hz, warnings);
}

// Fills a pause in the samples with a gap, and compares their rate with the clock.
static void keep_time(SerialSource *serial, size_t size) {
    double now_s = wall_clock_s();
    bool has_sample = false;
    for (size_t row = 0; row < serial->rows.count && !has_sample; row++) {
        has_sample =
            row_has_sample(serial->rows.values + row * serial->rows.width, serial->rows.width);
    }
    bool is_paced = serial->port.is_device || serial->hearing.is_measured;
    if (has_sample) {
        serial->sampled_s = now_s;
    } else if (is_paced && size > 0 && isnan(serial->hearing.step) &&
               now_s - serial->sampled_s > LONGEST_PAUSE_S) {
        int64_t due =
            llround((now_s - serial->sampled_s) * serial->source.info.rate_hz) - serial->filled;
        serial->missing += due > 0 ? due : 0;
        serial->filled += due > 0 ? due : 0;
    }
    if (has_sample && (is_paced || decoder_timing(serial->decoder)->kind < TIME_SECONDS)) {
        check_rate(serial, now_s, !is_paced);
    }
}

// How many frames the clock says should have come by now, and have not; at least 1.
static int64_t frames_behind(const SerialSource *serial, double now_s) {
    Timekeeper copy = serial->keeper;
    return (int64_t)timekeeper_bridge(&copy, now_s);
}

// While nobody read the port, its small buffer overflowed. A time column shows how much was lost.
// Without one, the old bytes are dropped and the clock gives the length of the gap.
static void resume(SerialSource *serial, double now_s, size_t *size) {
    serial->heard_s = serial->sampled_s = now_s;
    if (isnan(serial->hearing.step)) {
        port_discard_input(&serial->port);
        *size = 0;
        serial->missing = frames_behind(serial, now_s);
        serial->rows_to_blank = ROWS_AT_A_BREAK;
    }
}

static ReadStatus hear(SerialSource *serial, unsigned char *bytes, size_t *size, Error *error) {
    ReadStatus status = port_read(&serial->port, bytes, DECODER_MOST_FED, size, error);
    double now_s = wall_clock_s();
    if (serial->port.is_device && now_s - serial->read_s > LONGEST_READ_S) {
        resume(serial, now_s, size);
    }
    serial->read_s = now_s;
    serial->heard_s = *size > 0 ? now_s : serial->heard_s;
    if (status == READ_MORE && serial->port.is_device &&
        now_s - serial->heard_s > LONGEST_SILENCE_S) {
        fail(error, "the serial port %s has fallen silent: check the board's power and its cable",
             serial->port.name);
        return READ_FAILED;
    }
    return status;
}

static ReadStatus fetch_rows(SerialSource *serial, Error *error) {
    const Hearing *hearing = &serial->hearing;
    unsigned char fresh[DECODER_MOST_FED];
    const unsigned char *bytes = hearing->bytes + serial->replayed;
    size_t size = size_min(hearing->size - serial->replayed, DECODER_MOST_FED);
    bool is_live = size == 0;
    serial->replayed += size;
    serial->rows.count = serial->next_row = 0;
    if (is_live) {
        ReadStatus status =
            hearing->has_ended ? READ_END : hear(serial, fresh, &size, &serial->failure);
        serial->has_ended = status != READ_MORE;
        serial->has_failed = status == READ_FAILED;
        bytes = fresh;
    }
    if ((size > 0 || serial->has_ended) &&
        !decoder_feed(serial->decoder, bytes, size, &serial->rows, error)) {
        fail(error, "%s: %s", serial->port.name, error->message);
        return READ_FAILED;
    }
    renew_warnings(serial);
    if (is_live) {
        keep_time(serial, size);
    }
    return READ_MORE;
}

// Counts the frames that a jump in time leaves out before a row.
static bool note_time(SerialSource *serial, double time, Error *error) {
    const Hearing *hearing = &serial->hearing;
    double step = time - serial->last_time;
    serial->last_time = time;
    if (!serial->port.is_device && decoder_timing(serial->decoder)->kind >= TIME_SECONDS) {
        check_rate(serial, time, false);
    }
    double missing = step > hearing->jump ? round(step / hearing->step) - 1 : 0;
    if (serial->port.is_device && step < -hearing->jump) {
        // The board has restarted, so only the computer's clock knows how long that took.
        missing = (double)frames_behind(serial, wall_clock_s());
    }
    if (missing / serial->source.info.rate_hz > TABLE_MOST_GAP_S ||
        missing * (double)serial->rows.width > TABLE_MOST_GAP_SAMPLES) {
        return fail(error,
                    "%s: the time jumps by more than the limit of %d hours or %d million "
                    "samples: start again",
                    serial->port.name, TABLE_MOST_GAP_S / 3600, TABLE_MOST_GAP_SAMPLES / 1000000);
    }
    serial->missing = missing > 0 ? (int64_t)missing : 0;
    return true;
}

// Sets *values to the next frame's, NULL for an empty frame. READ_END if none is ready.
static ReadStatus next_frame(SerialSource *serial, const float **values, Error *error) {
    Rows *rows = &serial->rows;
    while (serial->missing == 0 && serial->next_row < rows->count) {
        size_t row = serial->next_row;
        bool is_timed = !isnan(serial->hearing.step);
        *values = rows->values + row * rows->width;
        bool has_sample = row_has_sample(*values, rows->width);
        if (serial->hearing.stale_rows > 0) {
            serial->hearing.stale_rows -= !is_timed || isfinite(rows->times[row]);
            serial->next_row++;
            continue;
        }
        if (is_timed && isfinite(rows->times[row]) && rows->times[row] != serial->last_time) {
            if (!note_time(serial, rows->times[row], error)) {
                return READ_FAILED;
            }
            continue;
        }
        serial->next_row++;
        if (serial->rows_to_blank > 0) {
            serial->rows_to_blank--;
            *values = NULL;
        }
        // A row without a time is skipped, as the next time's jump counts it. So is an empty row
        // within a pause, which the clock has counted.
        if (is_timed ? isfinite(rows->times[row]) : has_sample || serial->filled == 0) {
            serial->filled = has_sample ? 0 : serial->filled;
            return READ_MORE;
        }
    }
    *values = NULL;
    if (serial->missing == 0) {
        return READ_END;
    }
    serial->missing--;
    return READ_MORE;
}

static ReadStatus serial_read(Source *source, float *frames, size_t most, size_t *count,
                              Error *error) {
    SerialSource *serial = (SerialSource *)source;
    if (serial->missing == 0 && serial->next_row == serial->rows.count) {
        if (serial->has_failed) {
            *error = serial->failure;
            return READ_FAILED;
        }
        ReadStatus status = serial->has_ended ? READ_END : fetch_rows(serial, error);
        if (status != READ_MORE) {
            return status;
        }
    }
    for (; *count < most; ++*count, serial->frame_count++) {
        const float *values = NULL;
        ReadStatus status = next_frame(serial, &values, error);
        if (status == READ_FAILED) {
            *count = 0;
            return status;
        }
        if (status == READ_END) {
            break;
        }
        for (size_t i = 0; i < source->info.channel_count; i++) {
            *frames++ = values != NULL && isfinite(values[i]) ? values[i] : NAN;
        }
    }
    timekeeper_set_rate(&serial->keeper, source->info.rate_hz);
    timekeeper_count(&serial->keeper, *count, wall_clock_s());
    return READ_MORE;
}

static void serial_close(Source *source) {
    SerialSource *serial = (SerialSource *)source;
    port_close(&serial->port);
    decoder_destroy(serial->decoder);
    free(serial->hearing.bytes);
    free(serial);
}

static const SourceDriver DRIVER = {serial_read, NULL, serial_close};

Source *serial_open(const char *port, const FileOptions *options, Error *error) {
    SerialSource *serial = calloc(1, sizeof *serial);
    unsigned baud = options->protocol == PROTOCOL_PROTOCENTRAL ? PROTOCENTRAL_BAUD : USUAL_BAUD;
    if (!(serial != NULL || fail_memory(error)) || !port_open(&serial->port, port, baud, error)) {
        free(serial);
        return NULL;
    }
    Source *source = &serial->source;
    Hearing *hearing = &serial->hearing;
    source->driver = &DRIVER;
    if (detect_stream(&serial->port, options, hearing, error)) {
        // Once the rate is measured, a timer without a unit needs no warning.
        FileOptions known = *options;
        known.rate_hz = hearing->is_measured ? hearing->info.rate_hz : options->rate_hz;
        serial->decoder = decoder_create(hearing->bytes, hearing->size, hearing->has_ended, &known,
                                         TABLE_OF_SAMPLES, error);
    }
    if (serial->decoder == NULL) {
        serial_close(source);
        return NULL;
    }
    source->info = hearing->info;
    if (serial->port.is_device) {
        text_append(source->info.format, sizeof source->info.format, ", %u baud",
                    serial->port.baud);
    }
    serial->read_s = serial->heard_s = serial->sampled_s = wall_clock_s();
    serial->last_time = NAN;
    serial->drift = drift_start();
    renew_warnings(serial);
    return source;
}
