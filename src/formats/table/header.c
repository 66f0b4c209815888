#include "formats/table/header.h"

#include "base/array.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/table/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

typedef enum {
    KEY_RATE,           // in Hz unless it says otherwise
    KEY_INTERVAL,       // in seconds unless it says otherwise
    KEY_LOOSE_RATE,     // a common word, which counts only with a unit
    KEY_LOOSE_INTERVAL, // counts with a unit, or as a fraction of a second
} KeyKind;

// Letter case, spaces and underscores do not matter. "Frequency" is a generator's, and no key.
static const struct {
    const char *key;
    KeyKind kind;
} KEYS[] = {
    {"samplerate", KEY_RATE},
    {"samplingrate", KEY_RATE},
    {"samplefrequency", KEY_RATE},
    {"samplingfrequency", KEY_RATE},
    {"samplingfreq", KEY_RATE},
    {"samplespersecond", KEY_RATE},
    {"scanrate", KEY_RATE},
    {"acquisitionrate", KEY_RATE},
    {"abtastrate", KEY_RATE},
    {"frecuenciademuestreo", KEY_RATE},
    {"taxadeamostragem", KEY_RATE},
    {"frequenzadicampionamento", KEY_RATE},
    {"chantillonnage", KEY_RATE}, // a word starts after its é
    {"fs", KEY_RATE},
    {"rate", KEY_LOOSE_RATE},
    {"sampleinterval", KEY_INTERVAL},
    {"samplinginterval", KEY_INTERVAL},
    {"sampleperiod", KEY_INTERVAL},
    {"samplingperiod", KEY_INTERVAL},
    {"deltax", KEY_INTERVAL},
    {"increment", KEY_INTERVAL},
    {"xincrement", KEY_INTERVAL},
    {"xincr", KEY_INTERVAL},
    {"xinc", KEY_INTERVAL},
    {"tinc", KEY_INTERVAL},
    {"hresolution", KEY_INTERVAL},
    {"deltat", KEY_LOOSE_INTERVAL},
    {"dt", KEY_LOOSE_INTERVAL},
    {"timeinterval", KEY_LOOSE_INTERVAL},
    {"timestep", KEY_LOOSE_INTERVAL},
    {"interval", KEY_LOOSE_INTERVAL},
};

static const char BETWEEN[] = " \t:=,;\"'";

// Returns where the key ends in the text, or NULL if the text does not start with it.
static const char *match_key(const char *text, const char *key) {
    for (const char *next = key; *next != '\0'; next++, text++) {
        text += next > key && (*text == ' ' || *text == '_');
        if (tolower((unsigned char)*text) != *next) {
            return NULL;
        }
    }
    return isalnum((unsigned char)*text) ? NULL : text;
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
static double read_rate(const char *text, KeyKind kind) {
    bool is_rate = kind == KEY_RATE || kind == KEY_LOOSE_RATE;
    Unit unit;
    const char *end = unit_take(text + strspn(text, " _(["), &unit);
    text = unit.base != NULL ? end + strspn(end, ")]") : text;
    bool is_comma_delimited = text[strspn(text, " \"'")] == ',';
    text += strspn(text, BETWEEN);
    if (strncasecmp(text, "ch", 2) == 0 && is_digit(text[2]) && text[3] == ':') {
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
        bool is_sure = !isalpha((unsigned char)end[*end == ' ']) && kind != KEY_LOOSE_RATE &&
                       (kind != KEY_LOOSE_INTERVAL || value < 1);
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
        for (size_t i = 0; starts_word && i < COUNT_OF(KEYS) && isnan(info->rate_hz); i++) {
            // "Baud rate" and "RR interval" are other things; "ADC sample rate" is not.
            bool may_start = !follows_word || strncmp(KEYS[i].key, "sampl", 5) == 0;
            const char *end = may_start ? match_key(next, KEYS[i].key) : NULL;
            info->rate_hz = end != NULL ? read_rate(end, KEYS[i].kind) : NAN;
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

// What follows the line's key, if that is one of a list that ends with NULL; else NULL.
static const char *value_of(const char *line, const char *const *keys) {
    for (; *keys != NULL; keys++) {
        const char *end = match_key(line + (*line == '"'), *keys);
        if (end != NULL) {
            return end + strspn(end, BETWEEN);
        }
    }
    return NULL;
}

RowKey header_find_row_key(const char *line) {
    static const char *const NAMES[] = {"channeltitle", "tracename", NULL};
    static const char *const UNITS[] = {"verticalunits", "yunitlabel", "yunits", "vunit",
                                        "unitname",      "unit",       "units",  NULL};
    return value_of(line, NAMES) != NULL   ? ROW_KEY_NAMES
           : value_of(line, UNITS) != NULL ? ROW_KEY_UNITS
                                           : ROW_KEY_NONE;
}

bool header_tells_of_spectrum(const char *line) {
    static const char *const AXES[] = {"horizontalunits", "xunits", "hunit", "xdimension", NULL};
    static const char *const FREQUENCIES[] = {"hz", "hertz", "frequency", NULL};
    const char *value = value_of(line, AXES);
    return value != NULL && value_of(value, FREQUENCIES) != NULL;
}
