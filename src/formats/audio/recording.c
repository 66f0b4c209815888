#include "formats/audio/recording.h"

#include "base/text.h"
#include "dsp/simd.h"

#include <float.h>
#include <jansson.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };

#define VERSION_KEY "pulselock_recording"

// Bounds on what a description may state, far beyond any bench.
static const double LEAST_RATE_HZ = 1e-3;
static const double MOST_FULL_SCALE = 1e30;

int recording_header_rate(double rate_hz) {
    return (int)fmin(fmax(round(rate_hz), 1), INT_MAX);
}

static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static bool is_same_rail(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

// Only what differs from the channel before, so that many like channels fit.
static json_t *describe_channel(const SourceInfo *info, size_t index, size_t name_size) {
    const Channel *channel = &info->channels[index];
    const Channel *before = index > 0 ? channel - 1 : NULL;
    json_t *entry = json_object();
    char text[sizeof channel->name];
    snprintf(text, sizeof text, "ch%zu", index + 1);
    if (name_size > 1 && strcmp(text, channel->name) != 0) {
        text_copy_printable(text, name_size, channel->name);
        json_object_set_new(entry, "name", json_string(text));
    }
    if (before == NULL || strcmp(channel->unit, before->unit) != 0) {
        text_copy_printable(text, sizeof channel->unit, channel->unit);
        json_object_set_new(entry, "unit", json_string(text));
    }
    if (before == NULL || !is_same_rail(channel->rail_low, before->rail_low) ||
        !is_same_rail(channel->rail_high, before->rail_high)) {
        json_object_set_new(entry, "rails",
                            json_pack("[oo]", number_or_null(channel->rail_low),
                                      number_or_null(channel->rail_high)));
    }
    return entry;
}

static json_t *describe(const SourceInfo *info, double full_scale, size_t name_size) {
    json_t *channels = json_array();
    for (size_t i = 0; i < info->channel_count; i++) {
        json_array_append_new(channels, describe_channel(info, i, name_size));
    }
    return json_pack("{si sf sf ss s[ff] ss sb so}", VERSION_KEY, FORMAT_VERSION, "rate_hz",
                     info->rate_hz, "full_scale", full_scale, "signal", signal_name(info->signal),
                     "carriers_hz", info->carriers_hz[0], info->carriers_hz[1], "slots",
                     info->slots, "simulated", info->is_simulated, "channels", channels);
}

bool recording_describe(const SourceInfo *info, double full_scale,
                        char comment[RECORDING_COMMENT_SIZE], Error *error) {
    for (size_t name_size = sizeof info->channels[0].name; name_size > 0; name_size /= 2) {
        json_t *description = describe(info, full_scale, name_size);
        if (description == NULL) {
            return fail(error, "cannot describe a recording with no sample rate: give --rate");
        }
        size_t length = json_dumpb(description, comment, RECORDING_COMMENT_SIZE, JSON_COMPACT);
        json_decref(description);
        if (length > 0 && length < RECORDING_COMMENT_SIZE) {
            comment[length] = '\0';
            return true;
        }
    }
    return fail(error, "%zu unlike channels are too many for one recording: send fewer",
                info->channel_count);
}

static double rail_value(const json_t *value) {
    bool is_known = json_is_number(value) && fabs(json_number_value(value)) <= FLT_MAX;
    return is_known ? json_number_value(value) : NAN;
}

static bool understand_channel(json_t *entry, const Channel *before, Channel *channel) {
    const char *name = NULL;
    const char *unit = before->unit;
    json_t *low = NULL;
    json_t *high = NULL;
    if (json_unpack(entry, "{s?s s?s s?[oo]}", "name", &name, "unit", &unit, "rails", &low,
                    &high) != 0) {
        return false;
    }
    if (name != NULL) {
        text_copy_printable(channel->name, sizeof channel->name, name);
    }
    text_copy_printable(channel->unit, sizeof channel->unit, unit);
    channel->rail_low = low != NULL ? rail_value(low) : before->rail_low;
    channel->rail_high = high != NULL ? rail_value(high) : before->rail_high;
    return true;
}

// An audio editor keeps the comment when it drops channels or resamples; the header then wins.
static bool understand_channels(json_t *entries, SourceInfo *info) {
    static const Channel UNKNOWN = {.rail_low = NAN, .rail_high = NAN};
    bool is_edited = json_array_size(entries) != info->channel_count;
    for (size_t i = 0; i < info->channel_count; i++) {
        Channel *channel = &info->channels[i];
        if (is_edited) {
            channel->rail_low = channel->rail_high = NAN;
        } else if (!understand_channel(json_array_get(entries, i), i > 0 ? channel - 1 : &UNKNOWN,
                                       channel)) {
            return false;
        }
    }
    return json_is_array(entries);
}

static bool understand(json_t *description, SourceInfo *info, double *full_scale) {
    double rate_hz = 0;
    const char *signal = "";
    const char *slots = "";
    int is_simulated = 0;
    json_t *channels = NULL;
    if (json_unpack(description, "{sF sF ss s[FF] ss sb so}", "rate_hz", &rate_hz, "full_scale",
                    full_scale, "signal", &signal, "carriers_hz", &info->carriers_hz[0],
                    &info->carriers_hz[1], "slots", &slots, "simulated", &is_simulated, "channels",
                    &channels) != 0 ||
        rate_hz < LEAST_RATE_HZ || *full_scale < 1 / MOST_FULL_SCALE ||
        *full_scale > MOST_FULL_SCALE || fmin(info->carriers_hz[0], info->carriers_hz[1]) < 0) {
        return false;
    }
    if (rate_hz < INT_MAX && recording_header_rate(rate_hz) == info->rate_hz) {
        info->rate_hz = rate_hz;
        text_copy(info->rate_from, sizeof info->rate_from, "the recording");
    }
    for (SignalKind kind = SIGNAL_UNKNOWN; kind <= SIGNAL_BASEBAND; kind++) {
        if (strcmp(signal, signal_name(kind)) == 0) {
            info->signal = kind;
        }
    }
    text_copy_printable(info->slots, sizeof info->slots, slots);
    info->is_simulated = is_simulated != 0;
    return understand_channels(channels, info);
}

bool recording_understand(const char *comment, const char *path, SourceInfo *info,
                          double *full_scale, Error *error) {
    *full_scale = 0;
    const char *start = comment != NULL ? strstr(comment, "{\"" VERSION_KEY "\"") : NULL;
    if (start == NULL) {
        return true;
    }
    json_t *description = json_loads(start, JSON_DISABLE_EOF_CHECK, NULL);
    double version = json_number_value(json_object_get(description, VERSION_KEY));
    bool is_understood = version == FORMAT_VERSION && understand(description, info, full_scale);
    json_decref(description);
    if (version > FORMAT_VERSION) {
        return fail(error,
                    "%s is a recording of version %g, which is newer than this program: "
                    "update pulselock",
                    path, version);
    }
    return is_understood ||
           fail(error,
                "the description in %s is damaged: copy the file again, or save it without "
                "its comment and give --carriers",
                path);
}

void recording_encode(const float *values, size_t count, double full_scale, float *stored) {
    float gain = (float)(1 / full_scale);
    for (size_t i = 0; i < count; i++) {
        float scaled = values[i] * gain;
        stored[i] = !isfinite(scaled) ? -0.0F : scaled == 0 ? 0.0F : scaled;
    }
}

// On bits, which lets the compiler vectorise the choice.
VECTORISED static void decode_samples(float *samples, size_t count, float gain) {
    const uint32_t negative_zero = 0x80000000;
    const uint32_t exponent = 0x7F800000;
    const uint32_t quiet_nan = 0x7FC00000;
    for (size_t i = 0; i < count; i++) {
        float value = samples[i] * gain;
        uint32_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        bits = bits == negative_zero || (bits & exponent) == exponent ? quiet_nan : bits;
        memcpy(&samples[i], &bits, sizeof bits);
    }
}

void recording_decode(float *samples, size_t count, double full_scale) {
    decode_samples(samples, count, (float)full_scale);
}
