// Measures whether a column's first values rise, and how steadily: this tells a time from a signal.
#include "formats/table/layout/stages.h"

#include "base/array.h"

#include <math.h>
#include <stdlib.h>

enum { QUARTERS = 4, MANY_ROWS = 200 };

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// The rise per row is taken in each quarter of the values: one gap or restart spoils only one.
static void measure_step(const double *values, size_t count, ColumnStatistics *seen) {
    double steps[QUARTERS] = {0};
    size_t last = count - (count > 0);
    size_t parts = size_min(QUARTERS, last);
    for (size_t i = 0; i < parts; i++) {
        size_t from = last * i / parts;
        size_t to = last * (i + 1) / parts;
        steps[i] = (values[to] - values[from]) / (double)(to - from);
    }
    qsort(steps, parts, sizeof *steps, compare_doubles);
    size_t top = parts - (parts > 0);
    seen->step = steps[top / 2] > 0 ? steps[top / 2] : steps[top] > 0 ? steps[top] : NAN;
    // Over few rows, uneven sampling does not average out.
    double slack = count < MANY_ROWS ? 0.3 : 0.1;
    size_t alike = 0;
    for (size_t i = 0; i < parts; i++) {
        alike += fabs(steps[i] - seen->step) <= slack * seen->step;
    }
    seen->is_ramp = parts >= 2 && seen->rises && alike >= size_min(parts, QUARTERS - 1);
}

ColumnStatistics column_measure(const double *values, size_t count) {
    ColumnStatistics seen = {.least = INFINITY, .most = -INFINITY, .is_whole = true};
    size_t rises = 0;
    size_t ones = 0;
    double deepest_fall = 0;
    for (size_t i = 0; i < count; i++) {
        double step = i > 0 ? values[i] - values[i - 1] : 0;
        seen.fall_count += step < 0;
        deepest_fall = fmax(deepest_fall, -step);
        rises += step > 0;
        ones += step == 1;
        seen.least = fmin(seen.least, values[i]);
        seen.most = fmax(seen.most, values[i]);
        seen.is_whole = seen.is_whole && values[i] == floor(values[i]);
    }
    seen.rises = 8 * seen.fall_count <= rises && (rises > 0 || count == 1);
    seen.advances = count >= MANY_ROWS && values[count - 1] - values[0] > 8 * deepest_fall;
    seen.counts_rows = ones > 0 && 10 * ones >= 8 * (count - 1) && seen.is_whole;
    measure_step(values, count, &seen);
    return seen;
}
