#include "formats/table/rows.h"

#include "base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool rows_reserve(Rows *rows, size_t more) {
    size_t needed = rows->count + more;
    size_t capacities[] = {rows->capacity, rows->capacity, rows->capacity};
    if (!array_grow((void *)&rows->times, &capacities[0], needed, sizeof *rows->times) ||
        !array_grow((void *)&rows->values, &capacities[1], needed, rows->width * sizeof(float)) ||
        !array_grow((void *)&rows->lengths, &capacities[2], needed, sizeof *rows->lengths)) {
        return false;
    }
    rows->capacity = capacities[0];
    return true;
}

static void move_rows(Rows *rows, size_t to, size_t from) {
    size_t count = rows->count - from;
    if (count > 0) {
        memmove(rows->times + to, rows->times + from, count * sizeof *rows->times);
        memmove(rows->values + to * rows->width, rows->values + from * rows->width,
                count * rows->width * sizeof *rows->values);
        memmove(rows->lengths + to, rows->lengths + from, count * sizeof *rows->lengths);
    }
    rows->count = to + count;
}

bool rows_insert_empty(Rows *rows, size_t place, size_t count, uint32_t length) {
    if (!rows_reserve(rows, count)) {
        return false;
    }
    move_rows(rows, place + count, place);
    for (size_t row = place; row < place + count; row++) {
        rows->times[row] = NAN;
        rows->lengths[row] = length;
        for (size_t i = 0; i < rows->width; i++) {
            rows->values[row * rows->width + i] = NAN;
        }
    }
    return true;
}

void rows_remove_first(Rows *rows, size_t count) {
    move_rows(rows, 0, count);
}

bool row_has_sample(const float *values, size_t width) {
    for (size_t i = 0; i < width; i++) {
        if (!isnan(values[i])) {
            return true;
        }
    }
    return false;
}

void rows_free(Rows *rows) {
    free(rows->times);
    free(rows->values);
    free(rows->lengths);
    *rows = (Rows){0};
}
