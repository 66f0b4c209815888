// A phase-locked loop for one carrier: steers the reference to hold the demodulated phase.
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double steered_hz; // what the reference should run at now
    bool is_locked;

    double centre_hz, start_hz;
    size_t ignored, in_cell, settled_cells;
    double complex cell_sum, previous_cell, mean, target;
    double cell_power, power;
    double locked_cells, locked_sum_hz;
} Tracker;

Tracker tracker_make(double frequency_hz);

// Moves to a frequency that a search has found, and locks anew.
void tracker_retune(Tracker *tracker, double frequency_hz);

// Takes the carrier as demodulated, at LIGHT_RATE_HZ. Without a carrier the reference coasts.
void tracker_process(Tracker *tracker, const float *x, const float *y, size_t count);

// The mean frequency while locked; NaN if it never was.
double tracker_mean_hz(const Tracker *tracker);
