#include "support/pulse_wave.h"

#include "dsp/stats.h"
#include "instrument/diagnosis/subjects.h"
#include "support/unit.h"

#include <stdlib.h>

Heartbeats heartbeats_at(double bpm, double duration_s, Random *random) {
    Heartbeats beats = {0};
    double time_s = random_uniform(random, -4, -2);
    while (time_s < duration_s + 2) {
        assert_true(beats.count < COUNT_OF(beats.start_s));
        beats.start_s[beats.count++] = time_s;
        time_s += 60 / bpm * (1 + 0.03 * sin(2 * M_PI * 0.22 * time_s));
    }
    return beats;
}

Heartbeats heartbeats_repeating(const double *intervals_s, size_t count, double duration_s) {
    Heartbeats beats = {0};
    double time_s = -2.13;
    while (time_s < duration_s + 2) {
        assert_true(beats.count < COUNT_OF(beats.start_s));
        beats.start_s[beats.count] = time_s;
        time_s += intervals_s[beats.count++ % count];
    }
    return beats;
}

size_t heartbeats_between(const Heartbeats *beats, double from_s, double to_s) {
    size_t count = 0;
    for (size_t i = 0; i < beats->count; i++) {
        count += beats->start_s[i] >= from_s && beats->start_s[i] < to_s;
    }
    return count;
}

// A raised cosine for 0.15 s, then a decay that carries the second wave.
static double beat_volume(double age_s, double dicrotic) {
    double rise_s = 2 * STEEPEST_AFTER_S;
    double first =
        age_s < rise_s ? 0.5 - 0.5 * cos(M_PI * age_s / rise_s) : 1 / cosh((age_s - rise_s) / 0.15);
    return first + dicrotic * exp(-pow((age_s - 0.48) / 0.1, 2));
}

Light pulse_light(const Heartbeats *beats, double duration_s, double dicrotic, Random *random) {
    size_t count = (size_t)lround(duration_s * LIGHT_RATE_HZ);
    float *volume = calloc(count + 1, sizeof *volume);
    assert_non_null(volume);
    double interval_s = (beats->start_s[beats->count - 1] - beats->start_s[0]) / (beats->count - 1);
    double haste = fmax(1, 0.8 / interval_s);
    for (size_t b = 0; b < beats->count; b++) {
        double start = beats->start_s[b] * LIGHT_RATE_HZ;
        for (size_t i = (size_t)ceil(fmax(start, 0)); i < count && i < start + 200; i++) {
            volume[i] += beat_volume(haste * (i - start) / LIGHT_RATE_HZ, dicrotic);
        }
    }
    Light light = {.led_count = LED_COUNT, .source_rate_hz = LIGHT_RATE_HZ};
    for (size_t i = 0; i < count; i++) {
        assert_true(array_push(&light.led[LED_RED],
                               exp(-0.012 * volume[i]) + 2e-4 * random_normal(random)));
        assert_true(
            array_push(&light.led[LED_IR], exp(-0.02 * volume[i]) + 2e-4 * random_normal(random)));
    }
    free(volume);
    return light;
}

void light_overwrite(Light *light, double from_s, double to_s, double level, double noise,
                     Random *random) {
    for (size_t led = 0; led < LED_COUNT; led++) {
        size_t end = size_min(lround(to_s * LIGHT_RATE_HZ), light->led[led].count);
        for (size_t i = lround(from_s * LIGHT_RATE_HZ); i < end; i++) {
            light->led[led].items[i] = level + noise * random_normal(random);
        }
    }
}

void coloured_noise(float *samples, size_t count, double first_pole, double second_pole,
                    Random *random) {
    double first = 0;
    double second = 0;
    for (size_t i = 0; i < count; i++) {
        first = first_pole * first + random_normal(random);
        second = second_pole * second + first;
        samples[i] = second;
    }
    double deviation = stats_deviation(samples, count);
    for (size_t i = 0; i < count; i++) {
        samples[i] /= deviation;
    }
}

Pulse pulse_of(const Light *light, Warnings *warnings) {
    Pulse pulse;
    Error error;
    warnings->count = 0;
    assert_true(pulse_find(light, POLARITY_AUTO, &pulse, &error));
    diagnose_pulse(&(FrontEnd){.signal = SIGNAL_BASEBAND}, &pulse, warnings);
    return pulse;
}

size_t good_beats(const Pulse *pulse) {
    size_t count = 0;
    for (size_t i = 0; i < pulse->beats.count; i++) {
        count += pulse->beats.items[i].good;
    }
    return count;
}
