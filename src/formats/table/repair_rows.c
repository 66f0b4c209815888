// Finds rows that lost bytes on the way and still parse, and bridges short runs of lost rows.
#include "formats/table/rows.h"

#include "base/array.h"

#include <math.h>

enum {
    ROWS_AHEAD = 8,
    // A straight line through so few missing samples does less harm to a beat than a gap.
    LONGEST_BRIDGE = 3,
};

// A lone value that lies this many times further out than any step around it is no signal.
static const double SPIKE_STEPS = 4;
// A number that has lost a digit before its decimal mark is about ten times too small.
static const double SHRUNK_FACTOR = 5;
// Two numbers that have run together are at least this many times too large.
static const double JOINED_FACTOR = 50;

// The largest step around a row, with that row left out. Whole numbers step by 1 at the least.
static double largest_step(const Rows *rows, size_t row, size_t column) {
    size_t first = row - size_min(row, REPAIR_ROWS_BEHIND);
    size_t end = size_min(rows->count, first + REPAIR_ROWS_BEHIND + ROWS_AHEAD + 1);
    size_t last = SIZE_MAX;
    double largest = 0;
    bool is_whole = true;
    for (size_t i = first; i < end; i++) {
        double value = rows_value(rows, i, column);
        // A second damaged line just ahead must not hide this one.
        bool is_suspect =
            i > row + 1 && i <= row + ROWS_AHEAD && rows->lengths[i] < rows->lengths[row + 1];
        if (i == row || is_suspect || !isfinite(value)) {
            continue;
        }
        if (last != SIZE_MAX) {
            largest =
                fmax(largest, fabs(value - rows_value(rows, last, column)) / (double)(i - last));
        }
        last = i;
        is_whole = is_whole && value == floor(value);
    }
    return is_whole ? fmax(largest, 1) : largest;
}

static bool is_spike(const Rows *rows, size_t row, size_t before, size_t after, size_t column) {
    double value = rows_value(rows, row, column);
    double from = rows_value(rows, before, column);
    double to = rows_value(rows, after, column);
    double distance = value < from && value < to   ? fmin(from, to) - value
                      : value > from && value > to ? value - fmax(from, to)
                                                   : 0;
    if (!(distance > fabs(to - from)) || isinf(distance) || rows->count <= ROWS_AHEAD) {
        return false;
    }
    double step = largest_step(rows, row, column);
    return step > 0 && distance > SPIKE_STEPS * step;
}

// The nearest row in this direction that was not lost, or the row itself.
static size_t neighbour(const Rows *rows, size_t row, bool is_ahead) {
    for (size_t i = 1; i <= ROWS_AHEAD && (is_ahead ? row + i < rows->count : i <= row); i++) {
        size_t other = is_ahead ? row + i : row - i;
        if (rows->lengths[other] > 0) {
            return other;
        }
    }
    return row;
}

// How many samples a row that parses has cost: 0 if it is sound.
static size_t count_spoilt(const Repair *repair, const Rows *rows, size_t row) {
    size_t before = neighbour(rows, row, false);
    size_t after = neighbour(rows, row, true);
    uint32_t length = rows->lengths[row];
    if (before == row) {
        // A cut takes the first digits of the first number. A sensor that starts at 0 is not cut.
        size_t column = isnan(rows->times[row]) ? 0 : rows->width;
        return repair->starts_cut && length < rows->lengths[after] &&
               rows_value(rows, row, column) != 0 && is_spike(rows, row, after, after, column);
    }
    if (after == row) {
        return repair->ends_cut && length < rows->lengths[before] &&
               is_spike(rows, row, before, before, rows->width - 1);
    }
    bool is_short = length <= rows->lengths[before] && length <= rows->lengths[after] &&
                    (length < rows->lengths[before] || length < rows->lengths[after]);
    for (size_t column = 0; column <= rows->width; column++) {
        // Another column may have gained the digit that this one lost.
        double size = fabs(rows_value(rows, row, column));
        bool has_shrunk = size > 0 && SHRUNK_FACTOR * size < fabs(rows_value(rows, before, column));
        if ((is_short || has_shrunk) && is_spike(rows, row, before, after, column)) {
            return 1;
        }
    }
    double level = fabs(rows_value(rows, before, 0));
    bool is_joined = rows->width == 1 && length > rows->lengths[before] + 1 && level > 0 &&
                     fabs(rows_value(rows, row, 0)) > JOINED_FACTOR * level;
    return is_joined && is_spike(rows, row, before, after, 0) ? 2 : 0;
}

// Fills the rows between these two.
static void bridge(Rows *rows, size_t before, size_t after) {
    const float *from = rows->values + before * rows->width;
    const float *to = rows->values + after * rows->width;
    for (size_t row = before + 1; row < after; row++) {
        double share = (double)(row - before) / (double)(after - before);
        rows->times[row] = rows->times[before] + share * (rows->times[after] - rows->times[before]);
        for (size_t i = 0; i < rows->width; i++) {
            rows->values[row * rows->width + i] = (float)((1 - share) * from[i] + share * to[i]);
        }
    }
}

static void settle(Repair *repair, Rows *rows, bool is_at_end) {
    size_t row = repair->settled;
    while (row < repair->checked) {
        if (rows->lengths[row] > 0) {
            row++;
            continue;
        }
        size_t end = row;
        while (end < repair->checked && rows->lengths[end] == 0) {
            end++;
        }
        bool is_short = row > 0 && rows->lengths[row - 1] > 0 && end - row <= LONGEST_BRIDGE;
        if (is_short && end < repair->checked) {
            bridge(rows, row - 1, end);
        } else if (is_short && !is_at_end) {
            break;
        }
        repair->lost_count += end - row;
        row = end;
    }
    repair->settled = row;
}

bool repair_rows(Repair *repair, Rows *rows, bool is_at_end) {
    // Of a table that no wire has touched, only the last row may be cut.
    size_t ahead = repair->finds_spikes ? ROWS_AHEAD : 1;
    if (!repair->finds_spikes && rows->count > repair->checked) {
        repair->checked = rows->count - 1;
    }
    for (; repair->checked + (is_at_end ? 0 : ahead) < rows->count; repair->checked++) {
        size_t row = repair->checked;
        size_t spoilt = rows->lengths[row] > 0 ? count_spoilt(repair, rows, row) : 0;
        if (spoilt > 0) {
            rows->times[row] = NAN;
            rows->lengths[row] = 0;
            row_clear(rows->values + row * rows->width, rows->width);
            if (!rows_insert_empty(rows, row, spoilt - 1, 0)) {
                return false;
            }
        }
    }
    settle(repair, rows, is_at_end);
    return true;
}
