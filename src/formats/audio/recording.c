#include "formats/audio/recording.h"

#include "base/text.h"
#include "dsp/simd.h"
#include "formats/description.h"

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

static json_t *describe(const SourceInfo *info, double full_scale, size_t name_size) {
    return description_add(json_pack("{si sf sf}", VERSION_KEY, FORMAT_VERSION, "rate_hz",
                                     info->rate_hz, "full_scale", full_scale),
                           info, name_size);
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

static bool understand(json_t *description, SourceInfo *info, double *full_scale) {
    double rate_hz = 0;
    if (json_unpack(description, "{sF sF}", "rate_hz", &rate_hz, "full_scale", full_scale) != 0 ||
        rate_hz < LEAST_RATE_HZ || *full_scale < 1 / MOST_FULL_SCALE ||
        *full_scale > MOST_FULL_SCALE) {
        return false;
    }
    if (rate_hz < INT_MAX && recording_header_rate(rate_hz) == info->rate_hz) {
        info->rate_hz = rate_hz;
        text_copy(info->rate_from, sizeof info->rate_from, "the recording");
    }
    return description_apply(description, info);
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
