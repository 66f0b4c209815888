#include "base/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_CAPACITY = 16 };

bool array_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size) {
    if (needed <= *capacity) {
        return true;
    }
    if (needed > SIZE_MAX / 2 / item_size) {
        return false;
    }
    size_t grown = size_max(size_max(needed, LEAST_CAPACITY), *capacity + *capacity / 2);
    void *items = NULL;
    memcpy(&items, items_address, sizeof items);
    items = realloc(items, grown * item_size);
    if (items == NULL) {
        return false;
    }
    memcpy(items_address, &items, sizeof items);
    *capacity = grown;
    return true;
}

bool float_array_append(FloatArray *array, const float *values, size_t count) {
    if (count == 0) {
        return true;
    }
    if (!array_reserve(array, array->count + count)) {
        return false;
    }
    memcpy(array->items + array->count, values, count * sizeof *values);
    array->count += count;
    return true;
}
