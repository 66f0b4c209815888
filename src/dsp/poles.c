#include "dsp/poles.h"

#include <math.h>
#include <stdbool.h>

double poles_noise_bandwidth_hz(size_t order, double tau_s) {
    double bandwidth_hz = 0.25 / tau_s;
    for (size_t n = 1; n < order; n++) {
        bandwidth_hz *= 1 - 0.5 / (double)n;
    }
    return bandwidth_hz;
}

// The step response's distance from its final value after `taus` time constants.
static double step_shortfall(size_t order, double taus) {
    double term = exp(-taus);
    double sum = term;
    for (size_t n = 1; n < order; n++) {
        term *= taus / (double)n;
        sum += term;
    }
    return sum;
}

double poles_settling_s(size_t order, double tau_s) {
    double early = 0;
    double late = 4 * POLES_MOST_ORDER;
    while (late - early > 1e-6) {
        double middle = (early + late) / 2;
        *(step_shortfall(order, middle) > 0.01 ? &early : &late) = middle;
    }
    return late * tau_s;
}

Poles poles_make(size_t order, double tau_s, double rate_hz) {
    // A weight of dt / tau holds only where tau is many samples. This one gives the impulse
    // response the analogue variance of tau squared, and so the analogue gain in the pass band.
    double taus = tau_s * rate_hz;
    return (Poles){.order = order, .weight = 2 / (1 + sqrt(1 + 4 * taus * taus))};
}

double poles_delay(const Poles *poles) {
    return (double)poles->order * (1 - poles->weight) / poles->weight;
}

void poles_process(Poles *poles, float *x, float *y, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(x[i] + y[i])) {
            x[i] = y[i] = NAN;
            poles->seen = 0;
            continue;
        }
        bool is_starting = ++poles->seen * poles->weight < 1;
        double weight = is_starting ? 1 / poles->seen : poles->weight;
        double in_x = x[i];
        double in_y = y[i];
        for (size_t n = 0; n < poles->order; n++) {
            in_x = poles->x[n] = (1 - weight) * poles->x[n] + weight * in_x;
            in_y = poles->y[n] = (1 - weight) * poles->y[n] + weight * in_y;
            weight = is_starting ? 1 : weight;
        }
        x[i] = (float)in_x;
        y[i] = (float)in_y;
    }
}

void poles_coast(Poles *poles, float *x, float *y, size_t count) {
    for (size_t i = 0; i < count; i++) {
        x[i] = poles->seen > 0 ? (float)poles->x[0] : NAN;
        y[i] = (float)poles->y[0];
    }
    poles_process(poles, x, y, count);
}
