// The bandwidth and settling of the whole lock-in: mixer, decimation filter and sections together.
#pragma once

#include <stddef.h>

typedef struct {
    double bandwidth_hz; // where the gain is 3 dB down
    double noise_bandwidth_hz;
    double settling_s; // from leaving 1 % of a step's old level until staying within 1 % of the new
} ChainResponse;

// Measured by running the lock-in on a made-up carrier. NaN with no sections, or no memory.
ChainResponse chain_response(size_t order, double tau_s);

// "the whole chain is 3 dB down at 9.9 Hz, has a noise bandwidth of ...", as part of a sentence.
void chain_response_describe(size_t order, double tau_s, char *text, size_t size);

// The share of a pulse's fundamental that the sections let through.
double chain_pulse_gain(size_t order, double tau_s, double heart_rate_bpm);
