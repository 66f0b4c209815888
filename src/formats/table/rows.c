#include "formats/table/rows.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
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

void rows_move(Rows *rows, size_t to, size_t from) {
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
    rows_move(rows, place + count, place);
    for (size_t row = place; row < place + count; row++) {
        rows->times[row] = NAN;
        rows->lengths[row] = length;
        row_clear(rows->values + row * rows->width, rows->width);
    }
    return true;
}

void row_clear(float *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        values[i] = NAN;
    }
}

void info_add_channel(SourceInfo *info, const char *name, const char *unit) {
    Channel *channel = &info->channels[info->channel_count++];
    *channel = (Channel){.rail_low = NAN, .rail_high = NAN};
    text_copy(channel->name, sizeof channel->name, name);
    text_copy(channel->unit, sizeof channel->unit, unit);
    if (*name == '\0') {
        snprintf(channel->name, sizeof channel->name, "ch%zu", info->channel_count);
    }
}

bool row_has_sample(const float *values, size_t width) {
    for (size_t i = 0; i < width; i++) {
        if (!isnan(values[i])) {
            return true;
        }
    }
    return false;
}
