#include "source/table/units.h"

#include "base/array.h"
#include "base/number.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_UNIT = 15 };

static const struct {
    const char *spellings;
    Unit unit;
    bool takes_prefix;
} UNITS[] = {
    {"s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos secondi",
     {"s", 1},
     true},
    {"millis", {"s", 1e-3}, false},
    {"micros", {"s", 1e-6}, false},
    {"nanos", {"s", 1e-9}, false},
    {"min mins minute minutes minuten", {"s", 60}, false},
    {"h hour hours stunden", {"s", 3600}, false},
    {"v volt volts vdc", {"V", 1}, true},
    {"a amp amps ampere amperes", {"A", 1}, true},
    {"w watt watts", {"W", 1}, true},
    {"hz sa/s s/s sps samples/s samples/sec", {"Hz", 1}, true},
    {"bpm", {"bpm", 1}, false},
    {"%", {"%", 1}, false},
    {"db dbv dbu dbm dbfs", {"dB", 1}, false},
};

static const struct {
    const char *prefix;
    double scale;
} PREFIXES[] = {{"", 1},         {"m", 1e-3},     {"u", 1e-6},    {"µ", 1e-6}, {"n", 1e-9},
                {"p", 1e-12},    {"k", 1e3},      {"K", 1e3},     {"M", 1e6},  {"G", 1e9},
                {"milli", 1e-3}, {"micro", 1e-6}, {"nano", 1e-9}, {"U", 1e-6}, {"mikro", 1e-6}};

static bool is_listed(const char *word, size_t length, const char *words) {
    while (*words != '\0') {
        size_t size = strcspn(words, " ");
        if (size == length && strncasecmp(word, words, length) == 0) {
            return true;
        }
        words += size + (words[size] == ' ');
    }
    return false;
}

Unit unit_find(const char *text, size_t length) {
    for (size_t p = 0; p < COUNT_OF(PREFIXES) && length > 0 && length <= LONGEST_UNIT; p++) {
        const char *prefix = PREFIXES[p].prefix;
        size_t size = strlen(prefix);
        if (size >= length || (size > 0 && (*text | ' ') != (*prefix | ' ')) ||
            (size > 2 ? strncasecmp : strncmp)(text, prefix, size) != 0) {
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

static bool is_letter(char character) {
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

static bool set_known_unit(Title *title, const char *text) {
    Unit unit = unit_find(text, strlen(text));
    if (unit.base != NULL) {
        text_copy(title->unit, sizeof title->unit, unit.base);
        title->scale = unit.scale;
    }
    return unit.base != NULL;
}

void title_set_unit(Title *title, const char *text, size_t length) {
    size_t brackets = length >= 2 && strchr("([", *text) && strchr(")]", text[length - 1]);
    copy_trimmed(title->unit, sizeof title->unit, text + brackets, length - 2 * brackets);
    title->scale = title->unit[0] != '\0';
    set_known_unit(title, title->unit);
}

// A unit at the end of a name. A lone A, W, h or the like is more often a channel's letter.
static void find_trailing_unit(Title *title) {
    const char *name = title->name;
    const char *start = name + strlen(name);
    while (start > name && is_letter(start[-1])) {
        start--;
    }
    for (const char *next = start + 1; *start != '\0' && *next != '\0'; next++) {
        if (islower((unsigned char)next[-1]) && isupper((unsigned char)*next) && next - start > 2) {
            start = next;
        }
    }
    Unit unit = unit_find(start, strlen(start));
    bool is_alone = start == name && strlen(start) == 1;
    bool is_clear = unit_is(unit, "V") ? !is_alone && !is_listed(start, strlen(start), "uv")
                                       : unit_is(unit, "s") && unit.scale <= 1 &&
                                             unit.scale >= 1e-9 && strcmp(start, "S") != 0;
    if (is_clear || strcmp(start, "uV") == 0 || strcmp(start, "mA") == 0) {
        set_known_unit(title, start);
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
