#include "output/live/quantity.h"

#include "base/number.h"
#include "base/text.h"
#include "dsp/stats.h"

#include <stdio.h>

enum { MOST_DECIMALS = 9 };

// The power of 1000 that a value of this size is shown in.
static int thousands_of(double size, const char *unit) {
    bool is_time = strcmp(unit, "s") == 0;
    bool takes_prefix =
        is_time || strcmp(unit, "V") == 0 || strcmp(unit, "A") == 0 || strcmp(unit, "Hz") == 0;
    // What rounds to 1000 is shown as 1 of the next unit.
    return takes_prefix && size > 0
               ? (int)clamp(floor(log10(size / 0.9995) / 3), -3, is_time ? 0 : 2)
               : 0;
}

static Short compose(double value, int thousands, int decimals, const char *unit) {
    static const char *const PREFIXES[] = {"n", "µ", "m", "", "k", "M"};
    Short shown = {""};
    text_append(shown.text, sizeof shown.text, "%.*f%s%s%s", decimals,
                number_round(value / pow(1000, thousands), decimals), unit[0] != '\0' ? " " : "",
                PREFIXES[thousands + 3], unit);
    return shown;
}

static int decimals_for(double size, int digits) {
    double rounds_up = 1 - 0.5 * pow(10, -digits);
    return size > 0 ? (int)clamp(digits - 1 - floor(log10(size / rounds_up)), 0, MOST_DECIMALS) : 0;
}

// The fewest decimals, up to `most`, that show a value as well as `most` do.
static int needed_decimals(double value, int most) {
    int decimals = 0;
    while (decimals < most && number_round(value, decimals) != number_round(value, most)) {
        decimals++;
    }
    return decimals;
}

Short quantity_beside(double value, double whole, const char *unit) {
    if (!isfinite(value + whole)) {
        return (Short){"--"};
    }
    int thousands = thousands_of(fabs(whole), unit);
    int decimals = decimals_for(fabs(whole) / pow(1000, thousands), fabs(whole) < 1e-4 ? 2 : 3);
    return compose(value, thousands, decimals, unit);
}

Short quantity_text(double value, const char *unit) {
    return quantity_beside(value, value, unit);
}

Short quantity_setting(double value, const char *unit) {
    if (!isfinite(value)) {
        return (Short){"--"};
    }
    int thousands = thousands_of(fabs(value), unit);
    double size = fabs(value) / pow(1000, thousands);
    return compose(value, thousands, needed_decimals(size, decimals_for(size, 3)), unit);
}

Short quantity_tick(double value, double step, double largest, const char *unit) {
    int thousands = thousands_of(largest, unit);
    double size = step / pow(1000, thousands);
    return compose(value, thousands, needed_decimals(size, decimals_for(size, 3)), unit);
}
