#include "formats/table/counts.h"

#include "base/array.h"

#include <math.h>

enum {
    TURN = 65536,
    ROWS_AROUND = 12,
    LEAST_BENDS = 4,
    // Of so many counts a tenth should end in 0, and at least one in RAREST_SHORT must be short.
    ENOUGH_COUNTS = 40,
    RAREST_SHORT = 50,
    FIRST_FEW = 8,
};

// A wave whose slope changes by more from row to row could leap by half a turn of itself.
static const double SHARPEST_BEND = TURN / 16.0;
// Across a wrap, the wave bends no more than this many times as sharply as it does nearby.
static const double WRAP_BENDS = 4;
// A count with its zeros back lies within this share of the one before it.
static const double NEAR_SHARE = 0.1;

static bool fits_16_bits(double count) {
    return count >= -TURN / 2.0 && count < TURN;
}

// Whether the leaps around this row vanish when the counts are taken around a circle. A square
// wave's edges do not, nor does a leap to a rail at which the counts then stay.
static bool is_smooth_around(const Counter *counter, const Rows *rows, size_t row, size_t column) {
    double bends[2] = {0}; // the sharpest away from the leaps, and at them
    size_t calm_count = 0;
    double last = NAN;
    double last_step = NAN;
    for (size_t i = row - size_min(row, ROWS_AROUND); i < size_min(rows->count, row + ROWS_AROUND);
         i++) {
        double count = round(rows_value(rows, i, column) / counter->scale);
        double step = count - last;
        double bend = fabs(remainder(step - last_step, TURN));
        if (step == 0 && (count == TURN - 1 || count == TURN / 2.0 - 1)) {
            return false;
        }
        bool is_leap = fmax(fabs(step), fabs(last_step)) > TURN / 2.0;
        bends[is_leap] = fmax(bends[is_leap], bend);
        calm_count += !is_leap && !isnan(bend);
        last = count;
        last_step = step;
    }
    return calm_count >= LEAST_BENDS && bends[0] <= SHARPEST_BEND &&
           bends[1] <= fmin(WRAP_BENDS * bends[0], SHARPEST_BEND);
}

static double with_zeros(Counter *counter, double count) {
    counter->may_lack_zeros = counter->may_lack_zeros && (count == 0 || fmod(count, 10) != 0);
    double ratio = counter->last / count;
    if (!counter->may_lack_zeros || !(ratio > 2) || isinf(ratio)) {
        return count;
    }
    double factor = pow(10, round(log10(ratio)));
    bool is_near = fabs(factor / ratio - 1) < NEAR_SHARE;
    counter->zeros_restored += is_near;
    return is_near ? count * factor : count;
}

void counter_restore(Counter *counter, Rows *rows, size_t first, size_t column) {
    for (size_t row = first; row < rows->count && (counter->may_wrap || counter->may_lack_zeros);
         row++) {
        double value = rows_value(rows, row, column);
        double written = value / counter->scale;
        if (!isfinite(written)) {
            continue;
        }
        double count = counter->may_lack_zeros ? with_zeros(counter, written) : written;
        double step = count - counter->last;
        if (counter->may_wrap && fabs(step) > TURN / 2.0 && fits_16_bits(round(count)) &&
            fits_16_bits(round(counter->last)) &&
            (counter->wraps || is_smooth_around(counter, rows, row, column))) {
            counter->wraps = true;
            counter->shift -= copysign(TURN, step);
        }
        counter->last = count;
        count += counter->shift;
        counter->least = count < counter->least ? count : counter->least;
        if (count != written && column < rows->width) {
            rows->values[row * rows->width + column] = (float)(count * counter->scale);
        } else if (count != written) {
            rows->times[row] = count * counter->scale;
        }
    }
}

Counter counter_start(double *values, size_t count) {
    Counter start = {1, .may_wrap = count > 0, .may_lack_zeros = count >= ENOUGH_COUNTS,
                     .last = NAN};
    double first_largest = 0;
    for (size_t i = 0; i < count; i++) {
        bool is_whole = values[i] == floor(values[i]);
        start.may_wrap = start.may_wrap && is_whole && fits_16_bits(values[i]);
        start.may_lack_zeros =
            start.may_lack_zeros && is_whole && (values[i] == 0 || fmod(values[i], 10) != 0);
        first_largest =
            i < FIRST_FEW && fabs(values[i]) > fabs(first_largest) ? values[i] : first_largest;
    }
    // The very first count may be a short one.
    Counter trial = {.may_lack_zeros = start.may_lack_zeros, .last = first_largest};
    for (size_t i = 0; i < count && start.may_lack_zeros; i++) {
        trial.last = with_zeros(&(Counter){.may_lack_zeros = true, .last = trial.last}, values[i]);
        trial.zeros_restored += trial.last != values[i];
    }
    start.may_lack_zeros = trial.zeros_restored > 1 + count / RAREST_SHORT;
    start.may_wrap = start.may_wrap && !start.may_lack_zeros;
    start.last = start.may_lack_zeros ? first_largest : NAN;
    trial = start;
    counter_restore(&trial, &(Rows){.count = count, .times = values}, 0, 0);
    start.wraps = trial.wraps;
    return start;
}

double counter_lift(const Counter *counter) {
    return counter->wraps ? ceil(-counter->least / TURN) * TURN * counter->scale : 0;
}
