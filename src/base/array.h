// Growing arrays. Each is a struct with `items`, `count` and `capacity`; all zeros is empty.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))

// Makes room for `needed` items. False, with the array unchanged, when memory runs out.
#define array_reserve(array, needed)                                                               \
    array_grow((void *)&(array)->items, &(array)->capacity, needed, sizeof *(array)->items)

// Appends one item. False when memory runs out.
#define array_push(array, ...)                                                                     \
    (array_reserve(array, (array)->count + 1) &&                                                   \
     ((array)->items[(array)->count++] = (__VA_ARGS__), true))

bool array_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size);

typedef struct {
    float *items;
    size_t count, capacity;
} FloatArray;

bool float_array_append(FloatArray *array, const float *values, size_t count);

static inline size_t size_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t size_max(size_t a, size_t b) {
    return a > b ? a : b;
}
