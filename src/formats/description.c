#include "formats/description.h"

#include "base/array.h"
#include "base/text.h"
#include "vitals/oxygen/haemoglobin.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const DERIVING_COMMANDS[] = {"", "convert", "demod", "analyze"};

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

json_t *description_add(json_t *object, const SourceInfo *info, size_t name_size) {
    json_t *channels = json_array();
    for (size_t i = 0; i < info->channel_count; i++) {
        json_array_append_new(channels, describe_channel(info, i, name_size));
    }
    const double *nm = info->wavelengths_nm;
    json_t *keys = json_pack(
        "{ss s[ff] ss sb so so* ss*}", "signal", signal_name(info->signal), "carriers_hz",
        info->carriers_hz[0], info->carriers_hz[1], "slots", info->slots, "simulated",
        info->is_simulated, "channels", channels, "wavelengths_nm",
        nm[0] > 0 && !info->wavelengths_are_assumed ? json_pack("[ff]", nm[0], nm[1]) : NULL,
        "made_by", info->derivation != DERIVED_NOT ? DERIVING_COMMANDS[info->derivation] : NULL);
    if (json_object_update_new(object, keys) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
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

bool description_apply(json_t *object, SourceInfo *info) {
    const char *signal = "";
    const char *slots = "";
    const char *command = "";
    int is_simulated = 0;
    json_t *channels = NULL;
    double *hz = info->carriers_hz;
    double *nm = info->wavelengths_nm;
    if (json_unpack(object, "{ss s[FF] ss sb so s?[FF] s?s}", "signal", &signal, "carriers_hz",
                    &hz[0], &hz[1], "slots", &slots, "simulated", &is_simulated, "channels",
                    &channels, "wavelengths_nm", &nm[0], &nm[1], "made_by", &command) != 0 ||
        fmin(hz[0], hz[1]) < 0 || !((nm[0] == 0 && nm[1] == 0) || wavelengths_are_possible(nm))) {
        return false;
    }
    for (SignalKind kind = SIGNAL_UNKNOWN; kind <= SIGNAL_BASEBAND; kind++) {
        info->signal = strcmp(signal, signal_name(kind)) == 0 ? kind : info->signal;
    }
    for (Derivation kind = DERIVED_NOT; kind < COUNT_OF(DERIVING_COMMANDS); kind++) {
        info->derivation = strcmp(command, DERIVING_COMMANDS[kind]) == 0 ? kind : info->derivation;
    }
    text_copy_printable(info->slots, sizeof info->slots, slots);
    info->is_simulated = is_simulated != 0;
    return understand_channels(channels, info);
}

bool wavelengths_are_possible(const double nm[2]) {
    return nm[0] >= HAEMOGLOBIN_SHORTEST_NM && nm[0] < nm[1] && nm[1] <= HAEMOGLOBIN_LONGEST_NM;
}

SourceInfo description_of_light(const SourceInfo *capture, SignalKind signal,
                                Derivation derivation) {
    SourceInfo light = {
        .signal = SIGNAL_BASEBAND, .is_simulated = capture->is_simulated, .derivation = derivation};
    bool are_stated = capture->wavelengths_nm[0] > 0 && !capture->wavelengths_are_assumed;
    // The light of a bench no longer shows that it came from one, so its LEDs are written down.
    if (are_stated || signal == SIGNAL_MODULATED) {
        memcpy(light.wavelengths_nm, are_stated ? capture->wavelengths_nm : signal_usual_nm(signal),
               sizeof light.wavelengths_nm);
    }
    return light;
}

void description_as_comments(const SourceInfo *info, char text[DESCRIPTION_COMMENTS_SIZE]) {
    const size_t size = DESCRIPTION_COMMENTS_SIZE;
    snprintf(text, size, "# pulselock %scapture\n# signal: %s\n",
             info->is_simulated ? "simulated " : "", signal_name(info->signal));
    if (info->carriers_hz[0] > 0) {
        text_append(text, size,
                    info->carriers_hz[1] > 0 ? "# carriers_hz: %.9g,%.9g\n"
                                             : "# carriers_hz: %.9g\n",
                    info->carriers_hz[0], info->carriers_hz[1]);
    }
    if (info->slots[0] != '\0') {
        text_append(text, size, "# slots: %s\n", info->slots);
    }
    if (info->wavelengths_nm[0] > 0) {
        text_append(text, size, "# wavelengths_nm: %g,%g\n", info->wavelengths_nm[0],
                    info->wavelengths_nm[1]);
    }
}
