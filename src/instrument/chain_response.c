#include "instrument/chain_response.h"

#include "base/constants.h"
#include "dsp/lockin.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// Four samples a cycle keep the trial short. The response does not depend on the carrier.
enum { TRIAL_RATE_HZ = 4000, CYCLE_SAMPLES = 4, BISECTIONS = 16 };
// Beyond this the sections alone set the response, which then scales with their time constant.
static const double LONGEST_TRIAL_TAU_S = 0.25;
// A response has died away this many time constants from its middle, at any order.
static const double TAIL_TAUS = 14;
static const double SETTLED_SHARE = 0.01;

// What the lock-in's output gains when a carrier of 1 doubles for one cycle, or for good.
static bool respond(size_t order, double tau_s, bool is_step, FloatArray *gained) {
    static const float CYCLE[CYCLE_SAMPLES] = {0, 1, 0, -1};
    size_t half = (size_t)ceil(2 * LOCKIN_EDGE_S + TAIL_TAUS * tau_s) * TRIAL_RATE_HZ;
    float *samples = malloc(2 * half * sizeof *samples);
    Lockin *lockin = lockin_create(&(LockinDesign){
        .rate_hz = TRIAL_RATE_HZ,
        .channel_count = 1,
        .led_count = 1,
        .carriers_hz = {(double)TRIAL_RATE_HZ / CYCLE_SAMPLES},
        .harmonic = 1,
        .lane_count = 1,
        .order = order,
        .tau_s = tau_s,
    });
    for (size_t i = 0; samples != NULL && i < 2 * half; i++) {
        bool is_doubled = i >= half && (is_step || i < half + CYCLE_SAMPLES);
        samples[i] = CYCLE[i % CYCLE_SAMPLES] * (is_doubled ? 2.0F : 1.0F);
    }
    FloatArray xy[2] = {0};
    bool is_ok = samples != NULL && lockin != NULL &&
                 lockin_process(lockin, samples, 2 * half, xy) && lockin_finish(lockin, xy);
    for (size_t i = 0; is_ok && i < xy[0].count; i++) {
        xy[0].items[i] = hypotf(xy[0].items[i], xy[1].items[i]) - 1;
    }
    *gained = xy[0];
    free(xy[1].items);
    free(samples);
    lockin_destroy(lockin);
    return is_ok;
}

static double gain_at(const FloatArray *impulse, double frequency_hz) {
    double complex turn = cexp(-2 * PI * I * frequency_hz / LIGHT_RATE_HZ);
    double complex sum = 0;
    for (size_t i = 0; i < impulse->count; i++) {
        sum = sum * turn + impulse->items[i];
    }
    return cabs(sum) * TRIAL_RATE_HZ / CYCLE_SAMPLES / LIGHT_RATE_HZ;
}

static double bandwidth_hz(const FloatArray *impulse) {
    double passed = 0;
    double stopped = LOCKIN_STOP_HZ;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (passed + stopped) / 2;
        *(gain_at(impulse, middle) > SQRT_HALF ? &passed : &stopped) = middle;
    }
    return passed;
}

static double noise_bandwidth_hz(const FloatArray *impulse) {
    double squares = 0;
    for (size_t i = 0; i < impulse->count; i++) {
        squares += pow((double)impulse->items[i] * TRIAL_RATE_HZ / CYCLE_SAMPLES, 2);
    }
    return squares / LIGHT_RATE_HZ / 2;
}

static double settling_s(const FloatArray *step) {
    size_t first = 0;
    size_t end = step->count;
    while (first < end && fabsf(step->items[first]) <= SETTLED_SHARE) {
        first++;
    }
    while (end > first && fabsf(step->items[end - 1] - 1) <= SETTLED_SHARE) {
        end--;
    }
    return (double)(end - first) / LIGHT_RATE_HZ;
}

ChainResponse chain_response(size_t order, double tau_s) {
    ChainResponse response = {NAN, NAN, NAN};
    double stretch = fmax(tau_s / LONGEST_TRIAL_TAU_S, 1);
    FloatArray impulse = {0};
    FloatArray step = {0};
    if (order > 0 && respond(order, tau_s / stretch, false, &impulse) &&
        respond(order, tau_s / stretch, true, &step)) {
        response =
            (ChainResponse){bandwidth_hz(&impulse) / stretch,
                            noise_bandwidth_hz(&impulse) / stretch, settling_s(&step) * stretch};
    }
    free(impulse.items);
    free(step.items);
    return response;
}

void chain_response_describe(size_t order, double tau_s, char *text, size_t size) {
    ChainResponse chain = chain_response(order, tau_s);
    snprintf(text, size,
             "the whole chain is 3 dB down at %.3g Hz, has a noise bandwidth of %.3g Hz and "
             "settles to 1 %% in %.*f s",
             chain.bandwidth_hz, chain.noise_bandwidth_hz, chain.settling_s < 2 ? 2 : 1,
             chain.settling_s);
}

double chain_pulse_gain(size_t order, double tau_s, double heart_rate_bpm) {
    return pow(hypot(1, 2 * PI * heart_rate_bpm / 60 * tau_s), -(double)order);
}
