// An axis as it is drawn: its range, round ticks, and a unit that keeps their numbers short.
#pragma once

#include "output/figure/figure.h"

typedef struct {
    double factor;          // from the data's unit to the one shown
    double low, high, step; // in the unit shown
    int decimals;           // of a tick's number
    double number_width_em; // of the widest of those
    char unit[64];          // in brackets, or empty
} Scale;

// For data between two values (NaN if there are none), on an axis this long in units of the type's
// size. Upright numbers need more room along a horizontal axis.
Scale scale_fit(const Axis *axis, double lowest, double highest, double length_em,
                bool is_horizontal);

// Where a value of the data lies: 0 at the low end, 1 at the high end. Values far off the scale
// are held 50 ranges away, where the integers of every drawing program still hold.
static inline double scale_share(const Scale *scale, double value) {
    double share = (value * scale->factor - scale->low) / (scale->high - scale->low);
    return share < -50 ? -50 : share > 51 ? 51 : share;
}
