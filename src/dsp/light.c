#include "dsp/light.h"

#include <stdlib.h>

const char *led_key(Led led) {
    return led == LED_RED ? "red" : "ir";
}

const char *led_name(Led led) {
    return led == LED_RED ? "red" : "IR";
}

void light_free(Light *light) {
    for (size_t led = 0; led < LED_COUNT; led++) {
        free(light->led[led].items);
    }
    free(light->clipped.items);
    *light = (Light){0};
}
