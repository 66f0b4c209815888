// Simulated pulse waves whose beats are known, for the tests of pulse_find.
#pragma once

#include "base/random.h"
#include "base/warning.h"
#include "vitals/beats/pulse.h"

// Where a simulated upstroke is steepest, after it starts, in a pulse of 75 bpm or less.
#define STEEPEST_AFTER_S 0.075

typedef struct {
    double start_s[2048];
    size_t count;
} Heartbeats;

// From before 0 s until after the end, with an interval that sways by 3 % as breathing makes it.
Heartbeats heartbeats_at(double bpm, double duration_s, Random *random);

// The same, from intervals that repeat.
Heartbeats heartbeats_repeating(const double *intervals_s, size_t count, double duration_s);

// How many start between two times.
size_t heartbeats_between(const Heartbeats *beats, double from_s, double to_s);

// Red and IR near 1, which each beat dims by 1.2 and 2 %, with white noise of a hundredth of that.
// `dicrotic` is the height of the second wave beside the first. Free it with light_free.
Light pulse_light(const Heartbeats *beats, double duration_s, double dicrotic, Random *random);

// Sets both LEDs, between two times, to a level with white noise on it.
void light_overwrite(Light *light, double from_s, double to_s, double level, double noise,
                     Random *random);

// Noise with a deviation of 1, through two poles that each keep this share of the last sample.
void coloured_noise(float *samples, size_t count, double first_pole, double second_pole,
                    Random *random);

// With the polarity detected. Starts the warnings afresh.
Pulse pulse_of(const Light *light, Warnings *warnings);

size_t good_beats(const Pulse *pulse);
