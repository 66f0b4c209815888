#include "formats/table/column.h"

#include "base/array.h"

#include <math.h>
#include <stdlib.h>

enum { QUARTERS = 4, MANY_ROWS = 200 };

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// The rise per row in each quarter of the head, sorted: one gap or restart spoils only one.
static size_t quarter_steps(const Column *column, double steps[QUARTERS]) {
    size_t last = column->value_count - (column->value_count > 0);
    size_t count = size_min(QUARTERS, last);
    for (size_t i = 0; i < count; i++) {
        size_t from = last * i / count;
        size_t to = last * (i + 1) / count;
        steps[i] = (column->values[to] - column->values[from]) / (double)(to - from);
    }
    qsort(steps, count, sizeof *steps, compare_doubles);
    return count;
}

double column_step(const Column *column) {
    double steps[QUARTERS];
    size_t count = quarter_steps(column, steps);
    double step = count > 0 ? steps[(count - 1) / 2] : NAN;
    step = step > 0 || count == 0 ? step : steps[count - 1];
    return step > 0 ? step : NAN;
}

size_t column_count_falls(const Column *column) {
    size_t falls = 0;
    for (size_t i = 1; i < column->value_count; i++) {
        falls += column->values[i] < column->values[i - 1];
    }
    return falls;
}

bool column_rises(const Column *column) {
    size_t rises = 0;
    for (size_t i = 1; i < column->value_count; i++) {
        rises += column->values[i] > column->values[i - 1];
    }
    return 8 * column_count_falls(column) <= rises && (rises > 0 || column->value_count == 1);
}

bool column_is_ramp(const Column *column) {
    double steps[QUARTERS];
    size_t count = quarter_steps(column, steps);
    if (count < 2 || !column_rises(column)) {
        return false;
    }
    // Over few rows, uneven sampling does not average out.
    double slack = column->value_count < MANY_ROWS ? 0.3 : 0.1;
    double step = column_step(column);
    size_t alike = 0;
    for (size_t i = 0; i < count; i++) {
        alike += fabs(steps[i] - step) <= slack * step;
    }
    return alike >= (count == QUARTERS ? count - 1 : count);
}

bool column_is_whole(const Column *column) {
    for (size_t i = 0; i < column->value_count; i++) {
        if (column->values[i] != floor(column->values[i])) {
            return false;
        }
    }
    return true;
}

bool column_counts_rows(const Column *column) {
    size_t ones = 0;
    for (size_t i = 1; i < column->value_count; i++) {
        ones += column->values[i] - column->values[i - 1] == 1;
    }
    return ones > 0 && 10 * ones >= 8 * (column->value_count - 1) && column_is_whole(column);
}
