#include "dsp/light.h"

#include <stdlib.h>
#include <string.h>

const char *led_key(Led led) {
    return led == LED_RED ? "red" : "ir";
}

const char *led_name(Led led) {
    return led == LED_RED ? "red" : "IR";
}

void signal_drop(FloatArray *signal, size_t count) {
    if (count > 0) {
        signal->count -= count;
        memmove(signal->items, signal->items + count, signal->count * sizeof *signal->items);
    }
}

void light_free(Light *light) {
    for (size_t led = 0; led < LED_COUNT; led++) {
        free(light->led[led].items);
    }
    free(light->clipped.items);
    *light = (Light){0};
}
