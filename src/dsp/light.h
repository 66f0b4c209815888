// What every front end delivers and the vitals consume: each LED's light at 100 Hz.
#pragma once

#include "base/array.h"
#include "base/span.h"

enum { LIGHT_RATE_HZ = 100 };

typedef enum { LED_RED, LED_IR, LED_COUNT } Led;

typedef struct {
    double start_s;            // sample i lies at start_s + i / LIGHT_RATE_HZ
    size_t led_count;          // with 1, led[0] is the only wave, of whatever colour
    FloatArray led[LED_COUNT]; // of equal length, in the capture's units; NaN in a gap
    SpanList clipped;          // where the front end saw an input at its rail (it warns of that)
    double source_rate_hz;     // nothing real lies above half of this
    bool is_detected;          // from carriers or time slots: true light, so a beat makes it fall
} Light;

static inline double light_time_s(const Light *light, double sample) {
    return light->start_s + sample / LIGHT_RATE_HZ;
}

// "red" or "ir", as in column names.
const char *led_key(Led led);

// "red" or "IR", as in a sentence.
const char *led_name(Led led);

// Takes away the first `count` values.
void signal_drop(FloatArray *signal, size_t count);

void light_free(Light *light);
