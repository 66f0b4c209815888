#include "output/figure/scale.h"

#include "base/array.h"
#include "base/text.h"
#include "output/figure/lettering.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Data stays this share of its range away from the frame.
static const double MARGIN_SHARE = 0.06;

// A float resolves about 1e-7 of its value; a narrower range would show only rounding.
static const double LEAST_RELATIVE_SPAN = 2e-6;

static const double VERTICAL_TICK_EM = 1.7, HORIZONTAL_TICK_GAP_EM = 1.5;
static const double MOST_STEPS = 10;

static void fit_range(const Axis *axis, double lowest, double highest, double length_em,
                      Scale *scale) {
    double low = !isnan(axis->low) ? axis->low : !isnan(lowest) ? lowest : 0;
    double high = !isnan(axis->high) ? axis->high : !isnan(highest) ? highest : low;
    double least = axis->least_span;
    if (!(high > low)) {
        high = low;
        least = least > 0 ? least : low != 0 ? fabs(low) / 10 : 1;
    } else if (isnan(axis->low)) {
        least = fmax(least, LEAST_RELATIVE_SPAN * fabs(high));
    }
    double lack = fmax(least - (high - low), 0);
    double below = axis->room_below_lines * LINE_EM / length_em + isnan(axis->low) * MARGIN_SHARE;
    double above = axis->room_above_lines * LINE_EM / length_em + isnan(axis->high) * MARGIN_SHARE;
    double span = (high - low + lack) / fmax(1 - below - above, 0.5);
    scale->low = low - lack / 2 - below * span;
    scale->high = high + lack / 2 + above * span;
}

static void choose_unit(const char *unit, Scale *scale) {
    static const char *const PREFIXES[] = {"p", "n", "µ", "m", "", "k", "M", "G"};
    static const char *const RAISED[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    double largest = fmax(fabs(scale->low), fabs(scale->high));
    bool is_time = strcmp(unit, "s") == 0;
    bool is_plain = largest >= 0.1 && (largest < 1e4 || is_time);
    int thousands = is_plain ? 0 : (int)floor(log10(largest) / 3);
    bool takes_prefix =
        is_time || strcmp(unit, "V") == 0 || strcmp(unit, "A") == 0 || strcmp(unit, "Hz") == 0;
    char multiple[32] = "";
    if (takes_prefix && thousands >= -4 && thousands <= 3) {
        text_copy(multiple, sizeof multiple, PREFIXES[thousands + 4]);
    } else if (thousands != 0) {
        int power = 3 * abs(thousands);
        snprintf(multiple, sizeof multiple, "10%s%s%s ", thousands < 0 ? "⁻" : "",
                 power >= 10 ? RAISED[power / 10 % 10] : "", RAISED[power % 10]);
    }
    if (unit[0] != '\0' || multiple[0] != '\0') {
        text_append(scale->unit, sizeof scale->unit, "(%s%s)", multiple, unit);
    }
    scale->factor = pow(1000, -thousands);
    scale->low *= scale->factor;
    scale->high *= scale->factor;
}

static void set_step(Scale *scale, double step) {
    scale->step = step;
    scale->decimals = (int)fmax(0, ceil(-log10(step) - 1e-9));
    scale->number_width_em = 0;
    double ends[] = {ceil(scale->low / step) * step + 0.0, floor(scale->high / step) * step};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        char number[64];
        snprintf(number, sizeof number, "%.*f", scale->decimals, ends[i]);
        // A figure has a true minus sign, which is wider than the hyphen here.
        double width_em = lettering_width_em(number) + (ends[i] < 0 ? 0.5 : 0);
        scale->number_width_em = fmax(scale->number_width_em, width_em);
    }
}

// The finest step of 1, 2 or 5 whose numbers have room, but never fewer than two ticks.
static void choose_step(Scale *scale, double length_em, bool is_horizontal) {
    static const double ROUND[] = {1, 2, 5};
    double span = scale->high - scale->low;
    double decade = pow(10, floor(log10(span / MOST_STEPS)));
    set_step(scale, decade);
    for (size_t i = 1;; i++) {
        double needed_em =
            is_horizontal ? scale->number_width_em + HORIZONTAL_TICK_GAP_EM : VERTICAL_TICK_EM;
        decade *= i % 3 == 0 ? 10 : 1;
        double next = decade * ROUND[i % 3];
        if ((span / scale->step <= MOST_STEPS && scale->step / span * length_em >= needed_em) ||
            !(floor(scale->high / next) - ceil(scale->low / next) >= 1)) {
            return;
        }
        set_step(scale, next);
    }
}

Scale scale_fit(const Axis *axis, double lowest, double highest, double length_em,
                bool is_horizontal) {
    Scale scale = {0};
    fit_range(axis, lowest, highest, length_em, &scale);
    choose_unit(axis->unit, &scale);
    choose_step(&scale, length_em, is_horizontal);
    return scale;
}
