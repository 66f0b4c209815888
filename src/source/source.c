#include "source/source.h"

#include <math.h>
#include <stdio.h>

void source_init(Source *source, const SourceDriver *driver, size_t channel_count) {
    source->driver = driver;
    source->info = (SourceInfo){.rate_hz = NAN, .frame_count = -1, .channel_count = channel_count};
    source->warnings.count = 0;
    for (size_t i = 0; i < channel_count; i++) {
        Channel *channel = &source->info.channels[i];
        snprintf(channel->name, sizeof channel->name, "ch%zu", i + 1);
        channel->rail_low = channel->rail_high = NAN;
    }
}

ReadStatus source_read(Source *source, float *frames, size_t most, size_t *count, Error *error) {
    *count = 0;
    return source->driver->read(source, frames, most, count, error);
}

bool source_read_fully(Source *source, float *frames, size_t wanted, size_t *count, Error *error) {
    ReadStatus status = READ_MORE;
    for (*count = 0; *count < wanted && status == READ_MORE;) {
        size_t added = 0;
        status = source_read(source, frames + *count * source->info.channel_count, wanted - *count,
                             &added, error);
        *count += added;
    }
    return status != READ_FAILED;
}

bool source_seek(Source *source, int64_t frame, Error *error) {
    return source->driver->seek(source, frame, error);
}

void source_close(Source *source) {
    if (source != NULL) {
        source->driver->close(source);
    }
}

double channel_headroom(const Channel *channel, double low, double high) {
    return fmin(channel->rail_high - high, channel->rail_low != 0 ? low - channel->rail_low : NAN);
}

double channel_headroom_pct(const Channel *channel, double low, double high) {
    return 100 * channel_headroom(channel, low, high) /
           fmax(channel->rail_high, -channel->rail_low);
}

const double *signal_usual_nm(SignalKind signal) {
    // The LEDs of the bench that this program drives, and those of a ready-made sensor.
    static const double BENCH_NM[] = {624, 940};
    static const double SENSOR_NM[] = {660, 940};
    return signal == SIGNAL_MODULATED ? BENCH_NM : SENSOR_NM;
}

const char *signal_name(SignalKind signal) {
    static const char *const NAMES[] = {"unknown", "modulated", "multiplexed", "baseband"};
    return NAMES[signal];
}
