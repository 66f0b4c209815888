// Knows the keys of instruments' headers: the sample rate or interval, names and units.
#include "formats/table/layout/stages.h"

#include "base/array.h"
#include "base/text.h"
#include "formats/description.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

typedef struct {
    const char *keys; // with spaces between them
    bool is_rate;     // in Hz, or else an interval in seconds, unless it states a unit
    bool is_loose;    // a common word, which counts only with a unit or as a fraction of a second
    bool may_follow_word; // as in "ADC sample rate"; "Baud rate" and "RR interval" are other things
} RateKeys;

// "Frequency" is a generator's, and no key. A word starts after the é of "échantillonnage".
static const RateKeys RATE_KEYS[] = {
    {"samplerate samplingrate samplefrequency samplingfrequency samplingfreq samplespersecond",
     .is_rate = true, .may_follow_word = true},
    {"scanrate acquisitionrate abtastrate frecuenciademuestreo taxadeamostragem "
     "frequenzadicampionamento chantillonnage fs",
     .is_rate = true},
    {"rate", .is_rate = true, .is_loose = true},
    {"sampleinterval samplinginterval sampleperiod samplingperiod", .may_follow_word = true},
    {.keys = "deltax increment xincrement xincr xinc tinc hresolution"},
    {"deltat dt timeinterval timestep interval", .is_loose = true},
};

static const char BETWEEN[] = " \t:=,;\"'";

// Returns where a key of the list ends in the text, or NULL if the text starts with none.
// Letter case, spaces and underscores do not matter.
static const char *match_key(const char *text, const char *keys) {
    for (const char *key = keys; *key != '\0'; key += *key == ' ') {
        const char *end = text;
        for (; *key > ' '; key++) {
            end = end != NULL ? end + (end > text && (*end == ' ' || *end == '_')) : NULL;
            end = end != NULL && tolower((unsigned char)*end) == *key ? end + 1 : NULL;
        }
        if (end != NULL && !isalnum((unsigned char)*end)) {
            return end;
        }
    }
    return NULL;
}

// A header's number has either decimal mark; "44,100 Hz" and "44 100 Hz" have none.
static const char *take_number(const char *text, bool is_rate, double *value) {
    size_t digits = strspn(text, "0123456789");
    const char *after = text + digits;
    if (is_rate && digits > 0 && digits <= 3 && *text != '0' && (*after == ',' || *after == ' ') &&
        strspn(after + 1, "0123456789") == 3 &&
        strchr("kKMG", after[4 + (after[4] == ' ')] | (after[4] == '\0')) == NULL) {
        double rest = 0;
        number_parse(text, '.', value);
        const char *end = number_parse(after + 1, '.', &rest);
        *value = 1000 * *value + rest;
        return end;
    }
    bool has_comma = digits > 0 && *after == ',' && is_digit(after[1]);
    return number_parse(text, has_comma ? ',' : '.', value);
}

// The rate that the text after a key gives, or NaN.
static double read_rate(const char *text, const RateKeys *kind) {
    bool is_rate = kind->is_rate;
    Unit unit;
    const char *end = unit_take(text + strspn(text, " _(["), &unit);
    text = unit.base != NULL ? end + strspn(end, ")]") : text;
    bool is_comma_delimited = text[strspn(text, " \"'")] == ',';
    text += strspn(text, BETWEEN);
    if (text_starts_ignoring_case(text, "ch") && is_digit(text[2]) && text[3] == ':') {
        text += 4;
    }
    double value = 0;
    end = is_comma_delimited ? number_parse(text, '.', &value) : take_number(text, is_rate, &value);
    if (end == NULL || value <= 0) {
        return NAN;
    }
    if (unit.base == NULL) {
        unit_take(end + strspn(end, " \t,;\"(["), &unit);
    }
    if (unit.base == NULL) {
        // Letters that are no unit may change the meaning: "1 MS", "10 per minute".
        bool is_sure = !isalpha((unsigned char)end[*end == ' ']) &&
                       (!kind->is_loose || (!is_rate && value < 1));
        return !is_sure ? NAN : is_rate ? value : 1 / value;
    }
    value *= unit.scale;
    return unit_is(unit, "Hz") ? value : unit_is(unit, "s") && !is_rate ? 1 / value : NAN;
}

static void find_rate(const char *line, SourceInfo *info) {
    bool follows_word = false;
    for (const char *next = line; *next != '\0' && isnan(info->rate_hz); next++) {
        bool starts_word =
            isalpha((unsigned char)*next) && (next == line || !isalnum((unsigned char)next[-1]));
        for (size_t i = 0; starts_word && i < COUNT_OF(RATE_KEYS) && isnan(info->rate_hz); i++) {
            const RateKeys *kind = &RATE_KEYS[i];
            const char *end =
                !follows_word || kind->may_follow_word ? match_key(next, kind->keys) : NULL;
            info->rate_hz = end != NULL ? read_rate(end, kind) : NAN;
            if (!isnan(info->rate_hz)) {
                snprintf(info->rate_from, sizeof info->rate_from, "the header's '%.*s'",
                         (int)(end - next), next);
            }
        }
        follows_word = *next == ' ' || *next == '_' ? follows_word : isalpha((unsigned char)*next);
    }
}

// A line such as "5 msec/sample" has its key last.
static void find_time_per_sample(const char *line, SourceInfo *info) {
    const char *key = strstr(line, "/sample");
    if (key != NULL && is_digit(*line) && isnan(info->rate_hz)) {
        header_read_pair("interval", strlen("interval"), line, (size_t)(key - line), info);
        if (!isnan(info->rate_hz)) {
            text_copy(info->rate_from, sizeof info->rate_from, "the header's time per sample");
        }
    }
}

// The value on a line such as "# signal: modulated", or NULL.
static const char *own_value(const char *line, const char *key) {
    const char *end = *line == '#' ? match_key(line + strspn(line, "# "), key) : NULL;
    return end != NULL && *end == ':' ? end + strspn(end, ": ") : NULL;
}

void header_read_line(const char *line, SourceInfo *info) {
    find_rate(line, info);
    find_time_per_sample(line, info);
    if (*line == '#' && strstr(line, "pulselock simulated") != NULL) {
        info->is_simulated = true;
    }
    const char *value = own_value(line, "carriershz");
    double carriers_hz[2] = {0};
    if (value != NULL && text_to_numbers(value, carriers_hz, 2) > 0 && carriers_hz[0] > 0 &&
        carriers_hz[1] >= 0) {
        memcpy(info->carriers_hz, carriers_hz, sizeof carriers_hz);
    }
    value = own_value(line, "wavelengthsnm");
    double nm[2] = {0};
    if (value != NULL && text_to_numbers(value, nm, 2) == 2 && wavelengths_are_possible(nm)) {
        memcpy(info->wavelengths_nm, nm, sizeof nm);
    }
    value = own_value(line, "signal");
    for (SignalKind kind = SIGNAL_MODULATED; value != NULL && kind <= SIGNAL_BASEBAND; kind++) {
        info->signal = strcmp(value, signal_name(kind)) == 0 ? kind : info->signal;
    }
    value = own_value(line, "slots");
    if (value != NULL) {
        text_copy_printable(info->slots, sizeof info->slots, value);
    }
}

void header_read_pair(const char *key, size_t key_length, const char *value, size_t value_length,
                      SourceInfo *info) {
    char line[128];
    snprintf(line, sizeof line, "%.*s: %.*s", (int)key_length, key, (int)value_length, value);
    find_rate(line, info);
}

const char *header_value_of(const char *line, const char *keys) {
    const char *end = match_key(line + (*line == '"'), keys);
    return end != NULL ? end + strspn(end, BETWEEN) : NULL;
}
