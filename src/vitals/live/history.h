// The last minutes of a live run, second by second, in which dips are sought as they are offline.
#pragma once

#include "vitals/vitals.h"

enum { HISTORY_S = 300 };

// All zeros is empty.
typedef struct {
    Second seconds[HISTORY_S]; // the newest last
    size_t count;
    double base_sum, base_count; // of what the trend counts from
    Swap swap;
    bool is_in_dip;
    Dip dip; // the one under way
} History;

// Takes the seconds of a window's vitals up to `until_s`, which replace what was known of them.
// `is_new_finger` keeps dips from spanning the seconds that were missed. False when memory runs
// out.
bool history_take(History *history, const Vitals *window, const VitalsOptions *options,
                  size_t led_count, double until_s, bool is_new_finger);

// Whether R is steady enough to show a dip. If not, the trend is the better chart.
bool history_rests_on_pulse(const History *history);
