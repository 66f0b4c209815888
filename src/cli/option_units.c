#include "cli/option_units.h"

#include "base/array.h"
#include "base/text.h"
#include "formats/table/text/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *kind, *base, *phrase, *other_units;
} Quantity;

static const Quantity QUANTITIES[] = {
    {"S", "s", " of seconds", "ms or min"}, {"HZ", "Hz", " of hertz", "kHz"},
    {"V", "V", " of volts", "mV"},          {"VOLTS", "V", " of volts", "mV"},
    {"OHMS", "ohm", " of ohms", "kohm"},    {"BPM", "bpm", " of beats a minute", NULL},
    {"PCT", "%", " in percent", NULL},      {"PPM", "ppm", " of parts per million", NULL},
    {"NM", "nm", " of nanometres", NULL},
};

// Those that no table's column has, which the table reader therefore does not know.
static const struct {
    const char *spelling;
    Unit unit;
} OTHER_UNITS[] = {
    {"ohm", {"ohm", 1}},    {"ohms", {"ohm", 1}},    {"Ω", {"ohm", 1}},    {"R", {"ohm", 1}},
    {"kohm", {"ohm", 1e3}}, {"kohms", {"ohm", 1e3}}, {"kΩ", {"ohm", 1e3}}, {"k", {"ohm", 1e3}},
    {"k", {"Hz", 1e3}},     {"ppm", {"ppm", 1}},     {"nm", {"nm", 1}},
};

static Quantity quantity_of(const char *kind) {
    for (size_t i = 0; i < COUNT_OF(QUANTITIES); i++) {
        if (strcmp(QUANTITIES[i].kind, kind) == 0) {
            return QUANTITIES[i];
        }
    }
    return (Quantity){kind, "", "", NULL};
}

// NaN if these bytes spell no multiple of the base unit.
static double scale_of(const char *text, size_t length, const char *base) {
    for (size_t i = 0; i < COUNT_OF(OTHER_UNITS); i++) {
        if (strlen(OTHER_UNITS[i].spelling) == length && unit_is(OTHER_UNITS[i].unit, base) &&
            text_agrees_ignoring_case(text, OTHER_UNITS[i].spelling, length)) {
            return OTHER_UNITS[i].unit.scale;
        }
    }
    Unit unit = unit_find(text, length);
    return length == 0 ? 1 : unit_is(unit, base) ? unit.scale : NAN;
}

const char *quantity_take(const char *text, const char *kind, double *number) {
    char *end = NULL;
    double value = strtod(text, &end);
    const char *unit = end + strspn(end, " ");
    size_t length = strcspn(unit, ",:");
    double scale = scale_of(unit, length, quantity_of(kind).base);
    // A thousandth is no exact double, so only dividing makes 9ms the same number as 0.009.
    value = scale < 1 ? value / round(1 / scale) : value * scale;
    if (end == text || !isfinite(value)) {
        return NULL;
    }
    *number = value;
    return unit + length;
}

size_t quantities_read(const char *text, const char *kind, double *numbers, size_t most) {
    for (size_t count = 0; count < most; text++) {
        text = quantity_take(text, kind, &numbers[count++]);
        if (text == NULL || *text != ',') {
            return text != NULL && *text == '\0' ? count : 0;
        }
    }
    return 0;
}

const char *quantity_unit_phrase(const char *kind) {
    return quantity_of(kind).phrase;
}

const char *quantity_other_units(const char *kind) {
    return quantity_of(kind).other_units;
}
