// Red and IR light through a modelled finger with a known R, and its vitals.
#pragma once

#include "base/random.h"
#include "instrument/diagnosis/subjects.h"
#include "support/unit.h"
#include "vitals/vitals.h"

#include <stdlib.h>

typedef struct {
    double seconds, bpm, ratio_r, depth, noise;
    double brpm, on_interval, on_height, on_baseline; // breathing, and its share of each
    Span held;                                        // no breathing here
    uint64_t seed;
} LitFinger;

static inline LitFinger lit_finger(double seconds) {
    return (LitFinger){seconds,       .bpm = 70,  .ratio_r = 0.6,      .depth = 0.02,
                       .noise = 5e-5, .brpm = 15, .on_interval = 0.04, .seed = 1};
}

// From 0 up to 1 in the first fifth of the cycle, and slowly back.
static inline double lit_finger_volume(double phase) {
    return phase < 0.2 ? pow(sin(M_PI / 2 * phase / 0.2), 2)
                       : pow(cos(M_PI / 2 * (phase - 0.2) / 0.8), 2);
}

static inline Light lit_finger_light(LitFinger finger) {
    Light light = {.led_count = LED_COUNT, .source_rate_hz = LIGHT_RATE_HZ};
    Random random = {finger.seed};
    double phase = 0.5;
    double jitter = 0;
    for (size_t i = 0; i < finger.seconds * LIGHT_RATE_HZ; i++) {
        double time_s = light_time_s(&light, i);
        bool is_held = time_s >= finger.held.start_s && time_s < finger.held.end_s;
        double breath = is_held ? 0 : sin(2 * M_PI * finger.brpm / 60 * time_s);
        phase += finger.bpm / 60 / LIGHT_RATE_HZ * (1 + finger.on_interval * breath + jitter);
        if (phase >= 1) {
            phase -= 1;
            jitter = 0.01 * random_normal(&random);
        }
        double volume = (1 + finger.on_height * breath) * (lit_finger_volume(phase) - 0.5) +
                        finger.on_baseline * breath;
        for (Led led = 0; led < LED_COUNT; led++) {
            double depth = finger.depth * (led == LED_RED ? finger.ratio_r : 1);
            assert_true(array_push(&light.led[led],
                                   exp(-depth * volume) + finger.noise * random_normal(&random)));
        }
    }
    return light;
}

static inline void light_scale(Light *light, Led led, double gain, double offset) {
    for (size_t i = 0; i < light->led[led].count; i++) {
        light->led[led].items[i] = gain * light->led[led].items[i] + offset;
    }
}

typedef struct {
    Vitals vitals;
    Warnings warnings;
} Outcome;

// Frees the light. The outcome is valid until the next call.
static inline const Outcome *outcome_with(Light light, VitalsOptions options) {
    static Outcome outcome;
    vitals_free(&outcome.vitals);
    outcome.warnings.count = 0;
    Error error;
    assert_true(vitals_analyze(&light, &options, &outcome.vitals, &error));
    diagnose_pulse(&(FrontEnd){.signal = SIGNAL_BASEBAND}, &outcome.vitals.pulse,
                   &outcome.warnings);
    VitalsFacts facts = vitals_facts(&outcome.vitals, &options);
    diagnose_oxygen(&facts, &outcome.warnings);
    diagnose_breathing(&outcome.vitals, &outcome.warnings);
    light_free(&light);
    return &outcome;
}

static inline const Outcome *outcome_of(Light light) {
    return outcome_with(light, vitals_default_options());
}
