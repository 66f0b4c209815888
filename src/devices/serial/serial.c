#include "devices/serial/serial.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/text.h"
#include "devices/serial/listen.h"

#include <math.h>
#include <stdlib.h>

enum { USUAL_BAUD = 9600, PROTOCENTRAL_BAUD = 57600 };

// A Bluetooth link may stall for a second and then catch up.
static const double LONGEST_SILENCE_S = 2;
// A board that prints only messages for this long has stopped sampling.
static const double LONGEST_PAUSE_S = 1;
// After so long, a rate that is off by this share is no accident of timing.
static const double RATE_CHECK_S = 20;
static const double RATE_TOLERANCE = 0.02;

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
    double heard_s, sampled_s;
    // Where the check of the rate starts, by the rows' times or else by the clock.
    double origin_s;
    int64_t origin_frame;
    double true_rate_hz; // NaN while the rate holds
} SerialSource;

static void check_rate(SerialSource *serial, double now_s) {
    if (isnan(serial->origin_s) || now_s < serial->origin_s) {
        serial->origin_s = now_s;
        serial->origin_frame = serial->frame_count;
    }
    double span_s = now_s - serial->origin_s;
    double rate_hz = (double)(serial->frame_count - serial->origin_frame) / span_s;
    if (span_s >= RATE_CHECK_S) {
        // What a stalled link has yet to deliver is allowed for.
        bool holds = fabs(rate_hz / serial->source.info.rate_hz - 1) <=
                     RATE_TOLERANCE + LONGEST_PAUSE_S / span_s;
        serial->true_rate_hz = holds ? NAN : rate_hz;
    }
}

static void renew_warnings(SerialSource *serial) {
    Warnings *warnings = &serial->source.warnings;
    warnings->count = 0;
    warnings_merge(warnings, &serial->hearing.warnings);
    decoder_warn(serial->decoder, warnings);
    if (!isnan(serial->true_rate_hz)) {
        warnings_add(warnings, WARNING_UNEVEN_TIMING,
                     "the samples came at %.4g Hz on average and not at %.4g Hz, so the heart rate "
                     "is off by as much: give the true --rate, or make the board sample by a timer",
                     serial->true_rate_hz, serial->source.info.rate_hz);
    }
}

// Watches the clock, once the bytes that were heard at first are through.
static void keep_time(SerialSource *serial, size_t size) {
    double now_s = clock_now_s();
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
    if (is_paced && has_sample) {
        check_rate(serial, now_s);
    }
}

static ReadStatus hear(SerialSource *serial, unsigned char *bytes, size_t *size, Error *error) {
    ReadStatus status = port_read(&serial->port, bytes, DECODER_MOST_FED, size, error);
    double now_s = clock_now_s();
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
        check_rate(serial, time);
    }
    double missing = step > hearing->jump ? round(step / hearing->step) - 1 : 0;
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
        if (is_timed && isfinite(rows->times[row]) && rows->times[row] != serial->last_time) {
            if (!note_time(serial, rows->times[row], error)) {
                return READ_FAILED;
            }
            continue;
        }
        serial->next_row++;
        // The next time accounts for a row without one, and a pause for the empty rows within it.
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
    if (listen_to(&serial->port, options, hearing, error)) {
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
    serial->heard_s = serial->sampled_s = clock_now_s();
    serial->last_time = serial->origin_s = serial->true_rate_hz = NAN;
    renew_warnings(serial);
    return source;
}
