#include "formats/table/text/units.h"

#include "base/array.h"
#include "base/number.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_UNIT = 15 };

static const struct {
    const char *spellings;
    Unit unit;
    bool takes_prefix;
} UNITS[] = {
    {"s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos secondi с сек "
     "秒",
     {"s", 1},
     true},
    {"millis", {"s", 1e-3}, false},
    {"micros", {"s", 1e-6}, false},
    {"nanos", {"s", 1e-9}, false},
    {"min mins minute minutes minuten", {"s", 60}, false},
    {"h hour hours stunden", {"s", 3600}, false},
    {"v volt volts vdc В", {"V", 1}, true},
    {"a amp amps ampere amperes", {"A", 1}, true},
    {"w watt watts", {"W", 1}, true},
    {"hz hertz sa/s s/s sps samples/s samples/sec", {"Hz", 1}, true},
    {"bpm", {"bpm", 1}, false},
    {"%", {"%", 1}, false},
    {"db dbv dbu dbm dbfs decibel", {"dB", 1}, false},
};

static const struct {
    const char *prefix;
    double scale;
} PREFIXES[] = {{"", 1},         {"m", 1e-3},     {"u", 1e-6},    {"µ", 1e-6}, {"n", 1e-9},
                {"p", 1e-12},    {"k", 1e3},      {"K", 1e3},     {"M", 1e6},  {"G", 1e9},
                {"milli", 1e-3}, {"micro", 1e-6}, {"nano", 1e-9}, {"U", 1e-6}, {"mikro", 1e-6},
                {"м", 1e-3},     {"мк", 1e-6}};

static bool is_listed(const char *word, size_t length, const char *words) {
    for (size_t size = 0; *words != '\0'; words += size + (words[size] == ' ')) {
        size = strcspn(words, " ");
        if (size == length && text_agrees_ignoring_case(word, words, length)) {
            return true;
        }
    }
    return false;
}

Unit unit_find(const char *text, size_t length) {
    for (size_t p = 0; p < COUNT_OF(PREFIXES) && length > 0 && length <= LONGEST_UNIT; p++) {
        const char *prefix = PREFIXES[p].prefix;
        size_t size = strlen(prefix);
        if (size >= length || (size > 0 && (*text | ' ') != (*prefix | ' ')) ||
            !(size > 2 ? text_starts_ignoring_case(text, prefix)
                       : strncmp(text, prefix, size) == 0)) {
            continue;
        }
        for (size_t i = 0; i < COUNT_OF(UNITS); i++) {
            Unit unit = UNITS[i].unit;
            if ((size == 0 || UNITS[i].takes_prefix) &&
                is_listed(text + size, length - size, UNITS[i].spellings)) {
                // Nobody here means megaseconds or megavolts by "MS" or "MV".
                bool is_shouted = PREFIXES[p].scale == 1e6 && !unit_is(unit, "Hz");
                unit.scale *= is_shouted ? 1e-3 : PREFIXES[p].scale;
                return unit;
            }
        }
    }
    return (Unit){NULL, 1};
}

bool is_letter(char character) {
    return isalpha((unsigned char)character) || (unsigned char)character >= 0x80;
}

const char *unit_take(const char *text, Unit *unit) {
    const char *start = text + strspn(text, " ");
    const char *end = start + (*start == '%');
    while (*start != '%' && (is_letter(*end) || (*end == '/' && is_letter(end[1])))) {
        end++;
    }
    *unit = unit_find(start, (size_t)(end - start));
    return unit->base != NULL ? end : text;
}

bool unit_is(Unit unit, const char *base) {
    return unit.base != NULL && strcmp(unit.base, base) == 0;
}

static void copy_trimmed(char *to, size_t size, const char *text, size_t length) {
    for (; length > 0 && *text == ' '; length--) {
        text++;
    }
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    char raw[sizeof(Title)] = "";
    memcpy(raw, text, size_min(length, sizeof raw - 1));
    text_copy_printable(to, size, raw);
}

bool is_bracketed(const char *text, size_t length) {
    return length >= 2 && strchr("([", *text) != NULL && strchr(")]", text[length - 1]) != NULL;
}

void title_set_unit(Title *title, const char *text, size_t length) {
    size_t brackets = is_bracketed(text, length);
    copy_trimmed(title->unit, sizeof title->unit, text + brackets, length - 2 * brackets);
    Unit unit = unit_find(title->unit, strlen(title->unit));
    title->scale = title->unit[0] != '\0' ? unit.scale : 0;
    text_copy(title->unit, sizeof title->unit, unit.base != NULL ? unit.base : title->unit);
}

// A lone A, W, h or the like is more often a channel's letter, and "min" a minimum.
static bool is_clear_unit(const char *name, const char *word) {
    Unit unit = unit_find(word, strlen(word));
    if (unit_is(unit, "V")) {
        return strlen(name) > 1 &&
               (!text_equals_ignoring_case(word, "uv") || strcmp(word, "uV") == 0);
    }
    if (unit_is(unit, "s") && unit.scale > 1) {
        return name_is_time(name) || is_listed(word, strlen(word), "minutes hours");
    }
    return (unit_is(unit, "s") && unit.scale >= 1e-9 &&
            (strcmp(word, "S") != 0 || name_is_time(name))) ||
           is_listed(word, strlen(word), "hertz") || strcmp(word, "mA") == 0;
}

// The name's last word, as in "milliSec" or "mV DC", or that word's last part, as in "timeMs".
static void find_trailing_unit(Title *title) {
    char name[sizeof title->name];
    size_t length = strlen(title->name);
    length -= length > 3 && strcmp(title->name + length - 3, " DC") == 0 ? 3 : 0;
    text_copy(name, length + 1, title->name);
    const char *word = name + length;
    while (word > name && is_letter(word[-1])) {
        word--;
    }
    for (const char *next = word; *next != '\0'; next++) {
        bool starts_part = next == word || (next - word > 2 && islower((unsigned char)next[-1]) &&
                                            isupper((unsigned char)*next));
        if (starts_part && is_clear_unit(name, next)) {
            title_set_unit(title, next, strlen(next));
            return;
        }
    }
}

Title title_parse(const char *text, size_t length) {
    Title title = {0};
    char whole[2 * sizeof title.name];
    copy_trimmed(whole, sizeof whole, text, length);
    // Of several brackets, the last that holds a known unit, or else the first. One that ends in a
    // digit numbers the column, unless that is a square.
    char *opening = NULL;
    char *closing = NULL;
    for (char *next = strpbrk(whole, "(["); next != NULL; next = strpbrk(next + 1, "([")) {
        char *end = strchr(next, *next == '(' ? ')' : ']');
        if (end != NULL && end - next <= LONGEST_UNIT &&
            !is_digit(*(end[-1] == '2' ? next + 1 : end - 1)) &&
            (opening == NULL || unit_find(next + 1, (size_t)(end - next - 1)).base != NULL)) {
            opening = next;
            closing = end;
        }
    }
    if (opening != NULL) {
        title_set_unit(&title, opening, (size_t)(closing - opening + 1));
        // "LED (red)" says which, not in what.
        if (name_has_word(title.unit, "red ir infrared ppg pleth trigger filtered raw")) {
            title = (Title){0};
        } else {
            opening -= opening > whole && opening[-1] == ' ';
            memmove(opening, closing + 1, strlen(closing + 1) + 1);
        }
    }
    copy_trimmed(title.name, sizeof title.name, whole, strlen(whole));
    if (title.scale == 0) {
        find_trailing_unit(&title);
    }
    return title;
}

bool name_has_word(const char *name, const char *words) {
    while (*name != '\0') {
        size_t length = 0;
        while (is_letter(name[length]) &&
               !(length > 0 && islower((unsigned char)name[length - 1]) &&
                 isupper((unsigned char)name[length]))) {
            length++;
        }
        if (length > 0 && is_listed(name, length, words)) {
            return true;
        }
        name += size_max(length, 1);
    }
    return false;
}

bool name_is_time(const char *name) {
    static const char WORDS[] =
        "time t timer timestamp timestamps stamp ts elapsed datetime clock uptime epoch tick ticks "
        "timems timeus sampletime runtime systime reltime zeit messzeit temps tiempo tempo tijd "
        "tid aika czas čas Čas cas idő zaman waktu время Время 时间 時間 시간";
    return name_has_word(name, WORDS);
}
